/** Instants as text in the connection's `timezone`, which is an offset such as `+02:00` or an IANA name. */
import { decodeInstant } from '../../dialects/shared/wires.js'

const OFFSET = /^([+-])(\d\d):?(\d\d)?$/
const MINUTE = 60_000

const formats = new Map<string, Intl.DateTimeFormat>()

const minutesOf = (offset: string): number | undefined => {
  const match = OFFSET.exec(offset)
  return match === null ? undefined : (match[1] === '-' ? -1 : 1) * (Number(match[2]) * 60 + Number(match[3] ?? 0))
}

/** Minutes east of Greenwich at an instant. It throws a RangeError for an unknown zone. */
export const offsetAt = (zone: string, instant: number): number => {
  if (zone === '+00:00') return 0
  const fixed = minutesOf(zone)
  if (fixed !== undefined) return fixed
  const format = formats.get(zone) ?? new Intl.DateTimeFormat('en-US', { timeZone: zone, timeZoneName: 'longOffset' })
  formats.set(zone, format)
  const name = format.formatToParts(instant).find((part) => part.type === 'timeZoneName')?.value ?? ''
  return minutesOf(name.slice(3, 9)) ?? 0
}

const twoDigits = (value: number): string => String(value).padStart(2, '0')

export const offsetText = (minutes: number): string =>
  `${minutes < 0 ? '-' : '+'}${twoDigits(Math.floor(Math.abs(minutes) / 60))}:${twoDigits(Math.abs(minutes) % 60)}`

/** As `2024-03-01 12:00:00.250 +02:00`. */
export const zonedText = (date: Date, zone: string): string => {
  const offset = offsetAt(zone, date.getTime())
  const iso = new Date(date.getTime() + offset * MINUTE).toISOString().replace(/^\+0*/, '')
  return `${iso.slice(0, -1).replace('T', ' ')} ${offsetText(offset)}`
}

/** As `2024-03-01 12:00:00.250`, for a database that keeps no offset. */
export const wallText = (date: Date, zone: string): string => zonedText(date, zone).slice(0, -7)

/** Reads text with no offset as a time on the zone's clocks. */
export const fromWallText = (text: unknown, zone: string): Date => {
  const asUtc = decodeInstant(text) as Date
  if (zone === '+00:00') return asUtc
  const wall = asUtc.getTime()
  return new Date(wall - offsetAt(zone, wall - offsetAt(zone, wall) * MINUTE) * MINUTE)
}

/** The day on the process's own calendar. */
export const localDay = (date: Date): string =>
  `${String(date.getFullYear()).padStart(4, '0')}-${twoDigits(date.getMonth() + 1)}-${twoDigits(date.getDate())}`
