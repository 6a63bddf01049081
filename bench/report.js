// The figures of one database, as Markdown tables.
import { geometricMean } from './measure.js'
import { reads } from './workloads.js'

export const BASELINE = 'by hand'

const contendersIn = (results) => Object.keys(Object.values(results)[0]).filter((name) => name !== BASELINE)

const meansOver = (results, titles) =>
  Object.fromEntries(
    contendersIn(results).map((name) => [name, geometricMean(titles.map((title) => results[title][name].ratio))]),
  )

export const meansOfReads = (results) =>
  meansOver(
    results,
    Object.keys(reads).filter((title) => title in results),
  )

const table = (head, rows) => {
  const widths = head.map((_, column) => Math.max(...[head, ...rows].map((row) => row[column].length)))
  const line = (cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`
  return [head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n')
}

export const report = (database, results) => {
  const names = contendersIn(results)
  const rows = (baseline, cell) =>
    Object.entries(results).map(([title, cells]) => [
      title,
      baseline(cells[BASELINE]),
      ...names.map((name) => cell(cells[name])),
    ])
  const mean = (title, means) => [title, '', ...names.map((name) => means[name].toFixed(2))]
  const head = ['workload', BASELINE, ...names]
  const cpuOf = ({ cpu }) => cpu.toFixed(0)
  return [
    `\n${database}: time over the hand-written driver's, as the median (quartiles) of the rounds`,
    table(head, [
      ...rows(
        ({ time }) => `${time.toFixed(0)} µs`,
        ({ ratio, low, high }) => `${ratio.toFixed(2)} (${low.toFixed(2)}–${high.toFixed(2)})`,
      ),
      ...(Object.keys(reads).some((title) => title in results) ? [mean('mean of reads', meansOfReads(results))] : []),
      mean('mean of all', meansOver(results, Object.keys(results))),
    ]),
    `${database}: client CPU for one operation, in µs`,
    table(head, rows(cpuOf, cpuOf)),
  ].join('\n\n')
}
