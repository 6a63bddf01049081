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

const [PASS_MS, LEAST_PASSES, MOST_PASSES] = [250, 3, 16]

/**
 * The engine optimises a function only after some thousands of calls, or of rows. Clients take turns here too, because
 * those that share code undo each other's optimisations.
 */
const warmUp = async (clients, workload) => {
  let cold = Object.values(clients).map((client) => ({ client, calls: 0, time: 0 }))
  for (let pass = 1; pass <= MOST_PASSES; pass++) {
    for (const each of cold) {
      each.time = (await sample((n) => workload(each.client, n), PASS_MS)).time
      each.calls += (PASS_MS * 1000) / each.time
    }
    if (pass >= LEAST_PASSES) cold = cold.filter(({ calls, time }) => calls < 20_000 && time < 1000)
  }
}

/** Samples for each client, taken in rounds whose order rotates so that none always follows the same one. */
export const interleaved = async (clients, workload, { rounds, milliseconds }) => {
  const names = Object.keys(clients)
  const samples = Object.fromEntries(names.map((name) => [name, []]))
  await warmUp(clients, workload)
  for (let round = 0; round < rounds; round++) {
    const order = names.map((_, index) => names[(round + (round % 2 ? index : names.length - index)) % names.length])
    for (const name of order) samples[name].push(await sample((n) => workload(clients[name], n), milliseconds))
  }
  return samples
}

/** Each client's medians, and the quartiles of its time over the baseline's in the same round. */
export const summarise = (samples, baseline) =>
  Object.fromEntries(
    Object.entries(samples).map(([name, own]) => {
      const ratios = own.map(({ time }, round) => time / samples[baseline][round].time)
      const median = (part) =>
        quantile(
          own.map((each) => each[part]),
          0.5,
        )
      return [
        name,
        {
          ratio: quantile(ratios, 0.5),
          low: quantile(ratios, 0.25),
          high: quantile(ratios, 0.75),
          time: median('time'),
          cpu: median('cpu'),
        },
      ]
    }),
  )
