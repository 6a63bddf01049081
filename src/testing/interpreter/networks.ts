/** IP addresses and networks. The bits of an address are held as text, so a network is a prefix of those in it. */
import { invalid } from '../../model/failure.js'

export interface Network {
  /** All 32 or 128 of them. */
  readonly address: string
  /** Those that name the network. The rest name a host in it. */
  readonly prefix: string
}

const bitsOf = (digits: string, radix: number, width: number): string =>
  parseInt(digits, radix).toString(2).padStart(width, '0')

const dottedBits = (text: string): string =>
  text
    .split('.')
    .map((byte) => bitsOf(byte, 10, 8))
    .join('')

const groupedBits = (text: string): string =>
  text
    .split(':')
    .map((group) => (group === '' ? '' : group.includes('.') ? dottedBits(group) : bitsOf(group, 16, 16)))
    .join('')

export const networkOf = (text: string): Network => {
  const [written = '', length = '128'] = text.split('/')
  const [head = '', tail = ''] = written.split('::').map(groupedBits)
  const address = written.includes(':') ? head.padEnd(128 - tail.length, '0') + tail : head
  return { address, prefix: address.slice(0, Number(length)) }
}

const numbersIn = (bits: string, width: number): ReadonlyArray<number> =>
  Array.from({ length: bits.length / width }, (_, index) => parseInt(bits.slice(index * width, (index + 1) * width), 2))

const dotted = (bits: string): string => numbersIn(bits, 8).join('.')

/** The first of the longest runs of zeros is left out, and an IPv4 address inside an IPv6 one stays dotted. */
const grouped = (bits: string): string => {
  const text = numbersIn(bits, 16)
    .map((group) => group.toString(16))
    .join(':')
  const [longest] = [...text.matchAll(/(^|:)0(:0)+(:|$)/g)]
    .map(({ 0: run, index }) => ({ index, end: index + run.length, zeros: run.replaceAll(':', '').length }))
    .sort((a, b) => b.zeros - a.zeros)
  const short = longest === undefined ? text : `${text.slice(0, longest.index)}::${text.slice(longest.end)}`
  return short.replace(/^(::(?:ffff:)?)\w+:\w+$/, (_, lead: string) => lead + dotted(bits.slice(96)))
}

/** An `inet` leaves out a prefix that is the whole address. */
export const networkText = ({ address, prefix }: Network, kind: 'inet' | 'cidr'): string => {
  const text = address.length === 32 ? dotted(address) : grouped(address)
  if (kind === 'cidr' && address.includes('1', prefix.length)) invalid('A cidr cannot have bits set after its prefix')
  return kind === 'inet' && prefix === address ? text : `${text}/${prefix.length}`
}

const bitOrder = (a: string, b: string): number => Number(a > b) - Number(a < b)

/** IPv4 comes first, and a network comes before those inside it. */
export const networkOrder = (a: Network, b: Network): number =>
  a.address.length - b.address.length || bitOrder(a.prefix, b.prefix) || bitOrder(a.address, b.address)

type Relation = (a: Network, b: Network) => boolean

const includes: Relation = (a, b) => a.address.length === b.address.length && b.prefix.startsWith(a.prefix)

export const NETWORK_RELATIONS: Readonly<Record<string, Relation>> = {
  includes,
  includedIn: (a, b) => includes(b, a),
  overlaps: (a, b) => includes(a, b) || includes(b, a),
}
