// Bars of each contender's mean time on the reads, with a panel for each database.
const [WIDTH, LABEL, ROW, BAR] = [720, 150, 22, 14]
const OWN = ['Sequent', 'facade']

const text = (x, y, content, more = '') => `<text x="${x}" y="${y}" ${more}>${content}</text>`

/** `means` has, for each database, each contender's ratio to the hand-written driver. */
export const chart = (means) => {
  const most = Math.max(...Object.values(means).flatMap(Object.values))
  const xOf = (ratio) => Math.round(LABEL + (ratio / most) * (WIDTH - LABEL - 50))
  let y = 24
  const parts = [text(12, y, 'Time on six reads over the hand-written driver’s (the dashed line); lower is better')]
  for (const [database, ratios] of Object.entries(means)) {
    parts.push(text(12, (y += 32), database, 'font-weight="bold"'))
    const top = y + 4
    for (const [name, ratio] of Object.entries(ratios).sort(([, a], [, b]) => a - b)) {
      const fill = OWN.includes(name) ? '#1f6feb' : '#a8b0b9'
      parts.push(
        text(LABEL - 8, (y += ROW), name, 'text-anchor="end"'),
        `<rect x="${LABEL}" y="${y - BAR + 2}" width="${xOf(ratio) - LABEL}" height="${BAR}" fill="${fill}"/>`,
        text(Math.max(xOf(ratio), xOf(1)) + 6, y, ratio.toFixed(2)),
      )
    }
    parts.push(`<path d="M${xOf(1)} ${top}V${y + 6}" stroke="#1f2328" stroke-dasharray="3"/>`)
  }
  const size = `width="${WIDTH}" height="${y + 18}"`
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="13" fill="#1f2328">`,
    `<rect ${size} fill="#fff"/>`,
    ...parts,
    '</svg>\n',
  ].join('\n')
}
