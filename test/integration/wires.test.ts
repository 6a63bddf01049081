import fc from 'fast-check'
import { expect, test } from 'vitest'
import { decimalAt, decodeInstant, toNumber } from '../../src/dialects/shared/wires.js'
import { SEED } from '../support/seed.js'

const settings = { seed: SEED, numRuns: 2000 }

test('an instant reads the same in each spelling that a server gives', () => {
  const instants = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
  fc.assert(
    fc.property(instants, fc.constantFrom('', '+00', '+00:00', 'Z'), (date, zone) => {
      const full = date.toISOString().slice(0, -1).replace('T', ' ')
      for (const text of [full, `${full}999`, full.replace(/\.?0{0,3}$/, '')]) {
        expect(decodeInstant(text + zone)).toEqual(date)
      }
      expect(decodeInstant(`${full}+02`)).toEqual(new Date(date.getTime() - 7_200_000))
    }),
    settings,
  )
  expect(() => decodeInstant('2024-00-00 00:00:00')).toThrow('not a real day')
})

test('the short way to a number agrees with Number', () => {
  const texts = fc.string({ unit: fc.constantFrom(...'0123456789012345678/:-. e'), maxLength: 12 })
  fc.assert(
    fc.property(texts, (text) => void expect(toNumber(text)).toBe(Number(text))),
    settings,
  )
})

test('a decimal is read at its scale however it was stored', () => {
  const stored = ['0.99', '00.99', '.99', '0.9', '-0.00', '12.50', '12']
  expect(stored.map(decimalAt(2))).toEqual(['0.99', '0.99', '0.99', '0.90', '0.00', '12.50', '12.00'])
})
