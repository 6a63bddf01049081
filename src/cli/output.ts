/** Results go to standard output. Progress, warnings and errors go to standard error. */
import { brief, type MigrationEvent, type Report } from '../migrate/report.js'

export const EXIT = { ok: 0, failed: 1, usage: 2, drift: 3, consent: 4 } as const

export type ExitCode = (typeof EXIT)[keyof typeof EXIT]

export const say = (line: string): void => void process.stdout.write(`${line}\n`)

export const note = (line: string): void => void process.stderr.write(`${line}\n`)

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`

const HEARTBEAT_MS = 5000

const duration = (ms: number): string => (ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`)

/** Prints what a runner reports, and every few seconds what it is still doing. */
export const withProgress = async <A>(verb: string, work: (report: Report) => Promise<A>): Promise<A> => {
  let doing: { readonly what: string; readonly since: number } | undefined
  const start = (what: string): void => void (doing = { what, since: performance.now() })
  const report = (event: MigrationEvent): void => {
    switch (event._tag) {
      case 'Waiting':
        start('waiting')
        return note('Waiting for another process that is migrating this database')
      case 'Warning':
        return note(`warning: ${event.message}`)
      case 'Started':
        return note(`${verb} ${event.name}`)
      case 'Statement':
        return start(`running ${brief(event.sql, 100)}`)
      case 'Finished':
        doing = undefined
        return note(`  done in ${duration(event.durationMs)}`)
    }
  }
  const timer = setInterval(
    () => doing && note(`  ${duration(performance.now() - doing.since)}: still ${doing.what}`),
    HEARTBEAT_MS,
  )
  return work(report).finally(() => clearInterval(timer))
}
