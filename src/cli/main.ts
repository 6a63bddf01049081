#!/usr/bin/env node
import { run } from './program.js'

// A reader such as `head` may leave early, and a migration must not stop for that.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined)

const flushed = (stream: NodeJS.WriteStream): Promise<unknown> => new Promise((done) => stream.write('', done))

// Until the command ends, so that a step whose promise never settles is not taken for a success.
process.exitCode = 1

// A models file may have opened a pool of its own, which would keep the process alive.
void run(process.argv.slice(2)).then(async (code) => {
  await Promise.all([process.stdout, process.stderr].map(flushed))
  process.exit(code)
})
