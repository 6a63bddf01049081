/** Runs servers as children of the test, on loopback ports and in temporary folders. */
import { type ChildProcess, execFile, execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chownSync, closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs'
import { type AddressInfo, createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'

export const MINUTES = 60_000

const given = new Set<number>()

export const freePort = async (): Promise<number> => {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address() as AddressInfo
  await once(server.close(), 'close')
  return given.has(port) ? freePort() : (given.add(port), port)
}

const idOfNobody = (flag: string) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }))

/** The servers refuse to run as root. */
const owner = process.getuid?.() === 0 ? { uid: idOfNobody('-u'), gid: idOfNobody('-g') } : undefined

const env = { PATH: `${process.env.PATH}:/usr/sbin`, LC_ALL: 'C' }

export class Sandbox {
  readonly folder = mkdtempSync(join(tmpdir(), 'sequent-faults-'))
  private child: ChildProcess | undefined

  constructor() {
    if (owner !== undefined) chownSync(this.folder, owner.uid, owner.gid)
  }

  path = (name: string) => join(this.folder, name)

  run = (command: string, ...args: Array<string>) =>
    promisify(execFile)(command, args, { ...owner, env, cwd: this.folder })

  /** Starts the server, and waits until `answers` stops rejecting. */
  async start(command: string, args: Array<string>, answers: () => Promise<unknown>) {
    const log = openSync(this.path('log'), 'a')
    const child = (this.child = spawn(command, args, { ...owner, env, cwd: this.folder, stdio: ['ignore', log, log] }))
    closeSync(log)
    await once(child, 'spawn')
    const deadline = Date.now() + 4 * MINUTES
    while (child.exitCode === null && child.signalCode === null && Date.now() < deadline) {
      if (
        await answers().then(
          () => true,
          () => false,
        )
      )
        return
      await sleep(100)
    }
    const written = readFileSync(this.path('log'), 'utf8').slice(-3000)
    await this.remove('SIGKILL')
    throw new Error(`${command} did not start:\n${written}`)
  }

  async stop(signal: NodeJS.Signals) {
    const { child } = this
    if (child?.exitCode === null && child.signalCode === null && child.kill(signal)) await once(child, 'exit')
  }

  async remove(signal: NodeJS.Signals) {
    await this.stop(signal)
    rmSync(this.folder, { recursive: true, force: true })
  }

  /** A certificate for `localhost` that signs itself. */
  async certify() {
    const request = 'req -x509 -newkey rsa:2048 -nodes -days 2 -keyout key.pem -out cert.pem -subj /CN=localhost'
    await this.run('openssl', ...request.split(' '), '-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1')
    return readFileSync(this.path('cert.pem'), 'utf8')
  }
}

/** Runs one of the programs beside this file on the built package, and parses what it prints. */
export const runProgram = async (name: string, input: object) => {
  const args = ['--expose-gc', new URL(name, import.meta.url).pathname, JSON.stringify(input)]
  return JSON.parse((await promisify(execFile)(process.execPath, args, { timeout: 40 * MINUTES })).stdout)
}
