import { shapeTests, transferTests } from './support/suites.js'

transferTests(2000)
shapeTests(20_000)
