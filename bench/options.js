// What a command line asks for, checked before anything is measured.
import { parseArgs } from 'node:util'

const refuseUnknown = (kind, given, known, fits = (name) => known.includes(name)) => {
  const unknown = given.find((name) => !fits(name))
  if (unknown !== undefined) throw new Error(`No ${kind} matches "${unknown}". Choose from: ${known.join('; ')}`)
}

const count = (flag, text) => {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`--${flag} takes a whole number above 0, not "${text}"`)
  return Number(text)
}

export const chosenDatabases = (given, known, usual = known) => {
  refuseUnknown('database', given, known)
  return given.length > 0 ? given : usual
}

/** `known` lists the names of the databases, contenders, workloads and reads. A workload is chosen by any part of its title. */
export const optionsOf = (args, known) => {
  const text = { type: 'string' }
  const { values: flags, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { rounds: text, ms: text, only: text, workloads: text, json: text, chart: text },
  })
  const contenders = flags.only?.split(',') ?? known.contenders
  refuseUnknown('contender', contenders, known.contenders)
  const parts = flags.workloads?.split(',') ?? known.workloads
  refuseUnknown('workload', parts, known.workloads, (part) => known.workloads.some((title) => title.includes(part)))
  const workloads = known.workloads.filter((title) => parts.some((part) => title.includes(part)))
  if (flags.chart !== undefined && !known.reads.every((title) => workloads.includes(title)))
    throw new Error('--chart shows the mean of all the reads, and --workloads leaves some out')
  return {
    databases: chosenDatabases(positionals, known.databases),
    contenders,
    workloads,
    rounds: count('rounds', flags.rounds ?? '11'),
    milliseconds: count('ms', flags.ms ?? '100'),
    json: flags.json,
    chart: flags.chart,
  }
}
