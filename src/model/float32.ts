/** The shortest decimal that names the same 32-bit float, so that 0.1 is read as 0.1. */
export const shortestFloat32 = (value: number): number => {
  const single = Math.fround(value)
  if (!Number.isFinite(single)) return single
  for (let digits = 6; digits < 9; digits++) {
    const candidate = Number(single.toPrecision(digits))
    if (Math.fround(candidate) === single) return candidate
  }
  return Number(single.toPrecision(9))
}
