/** A decimal number as a count of its smallest units. */
export class Exact {
  constructor(
    readonly units: bigint,
    readonly scale: number,
  ) {}

  static parse(text: string): Exact {
    const [whole = '', fraction = ''] = text.split('.')
    return new Exact(
      BigInt(`${whole.replace(/^[+-]/, '')}${fraction}`) * (whole[0] === '-' ? -1n : 1n),
      fraction.length,
    )
  }

  static of(value: Exact | bigint | number): Exact {
    return value instanceof Exact ? value : new Exact(BigInt(value), 0)
  }

  /** The same number with `scale` places. A half rounds away from zero. */
  at(scale: number): Exact {
    if (scale >= this.scale) return new Exact(this.units * 10n ** BigInt(scale - this.scale), scale)
    return new Exact(roundedQuotient(this.units, 10n ** BigInt(this.scale - scale)), scale)
  }

  plus(other: Exact): Exact {
    const scale = Math.max(this.scale, other.scale)
    return new Exact(this.at(scale).units + other.at(scale).units, scale)
  }

  times(other: Exact): Exact {
    return new Exact(this.units * other.units, this.scale + other.scale)
  }

  negated(): Exact {
    return new Exact(-this.units, this.scale)
  }

  compare(other: Exact): number {
    return Math.sign(Number(this.plus(other.negated()).units))
  }

  toString(): string {
    const digits = magnitude(this.units)
      .toString()
      .padStart(this.scale + 1, '0')
    const point = digits.length - this.scale
    return `${this.units < 0n ? '-' : ''}${digits.slice(0, point)}${this.scale === 0 ? '' : '.'}${digits.slice(point)}`
  }
}

export const magnitude = (value: bigint): bigint => (value < 0n ? -value : value)

const roundedQuotient = (dividend: bigint, divisor: bigint): bigint => {
  const rounded = (2n * magnitude(dividend) + magnitude(divisor)) / (2n * magnitude(divisor))
  return dividend < 0n === divisor < 0n ? rounded : -rounded
}
