import { transferTests } from './support/suites.js'

transferTests(10_000)
