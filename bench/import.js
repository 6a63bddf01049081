// The time to load each library in a new process, without a driver.
import { execFileSync } from 'node:child_process'
import { quantile } from './measure.js'

const programs = {
  Sequent: "require('sequent-orm'); require('sequent-orm/postgres')",
  Sequelize: "require('sequelize')",
}
const cwd = new URL('..', import.meta.url)
const time = (program) =>
  Number(
    execFileSync(process.execPath, ['-p', `const start = performance.now(); ${program}; performance.now() - start`], {
      cwd,
    }),
  )

const rounds = Array.from({ length: 11 }, () => Object.values(programs).map(time))
Object.keys(programs).forEach((name, index) =>
  console.log(
    `${name}: ${quantile(
      rounds.map((round) => round[index]),
      0.5,
    ).toFixed(0)} ms`,
  ),
)
