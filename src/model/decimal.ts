/** Decimal numbers as text, with no float on the way. */
const DECIMAL = /^([+-]?)0*(\d*)(?:\.(\d*))?$/

export interface Digits {
  readonly negative: boolean
  /** Without leading zeros, so empty below one. */
  readonly whole: string
  /** Without trailing zeros. */
  readonly fraction: string
}

const MAX_TEXT = 2000

export const digitsOf = (text: string): Digits | undefined => {
  const match = text.length <= MAX_TEXT && /\d/.test(text) ? DECIMAL.exec(text) : null
  if (match === null) return undefined
  const whole = match[2] ?? ''
  const fraction = (match[3] ?? '').replace(/0+$/, '')
  return { negative: match[1] === '-' && (whole !== '' || fraction !== ''), whole, fraction }
}

/** The one spelling of a number with at least `scale` places. It never drops a digit. */
export const withScale = (text: string, scale: number): string => {
  const digits = digitsOf(text)
  if (digits === undefined) return text
  const fraction = digits.fraction.padEnd(scale, '0')
  return `${digits.negative ? '-' : ''}${digits.whole || '0'}${fraction === '' ? '' : '.'}${fraction}`
}
