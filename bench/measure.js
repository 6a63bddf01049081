export const quantile = (values, at) => values.toSorted((a, b) => a - b)[Math.round(at * (values.length - 1))]

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length)

/** No two calls get the same number: a database does less for an update that changes nothing. */
let turn = 0

/** Microseconds of time and of this process's CPU for one call, over as many calls as fit in `milliseconds`. */
export const sample = async (call, milliseconds) => {
  const [cpu, start] = [process.cpuUsage(), performance.now()]
  const first = turn
  do await call(turn++)
  while (performance.now() - start < milliseconds)
  const calls = turn - first
  const { user, system } = process.cpuUsage(cpu)
  return { time: ((performance.now() - start) * 1000) / calls, cpu: (user + system) / calls }
}

/** The engine optimises a function only after some thousands of calls, or of rows. */
const warmUp = async (call) => {
  const [first, start] = [turn, performance.now()]
  do await sample(call, 300)
  while (turn - first < 10_000 && performance.now() - start < 2000)
}

/** Samples for each client, taken in rounds whose order rotates so that none always follows the same one. */
export const interleaved = async (clients, workload, { rounds, milliseconds }) => {
  const names = Object.keys(clients)
  const samples = Object.fromEntries(names.map((name) => [name, []]))
  for (const name of names) await warmUp((n) => workload(clients[name], n))
  for (let round = 0; round < rounds; round++) {
    const order = names.map((_, index) => names[(round + (round % 2 ? index : names.length - index)) % names.length])
    for (const name of order) samples[name].push(await sample((n) => workload(clients[name], n), milliseconds))
  }
  return samples
}
