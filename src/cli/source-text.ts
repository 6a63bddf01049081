/** Writes TypeScript as a person would format it. */
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { onFile } from '../migrate/text.js'

const WIDTH = 116

/** Code that is written as it is. */
export class Code {
  constructor(readonly text: string) {}
}

export const stringText = (text: string): string => {
  const json = JSON.stringify(text)
  return text.includes("'")
    ? json
    : `'${json.slice(1, -1).replace(/\\(.)/g, (escape, letter) => (letter === '"' ? '"' : escape))}'`
}

export const keyText = (key: string): string =>
  /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(key) ? key : stringText(key)

/** A literal for plain data. `taken` is how much of its first line is already used. */
export const literalText = (value: unknown, indent = '', taken = indent.length): string => {
  if (value instanceof Code) return value.text.replaceAll('\n', `\n${indent}`)
  if (typeof value === 'string') return stringText(value)
  if (typeof value !== 'object' || value === null) return typeof value === 'bigint' ? `${value}n` : String(value)
  const inner = `${indent}  `
  const isList = Array.isArray(value)
  const members = Object.entries(value)
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => {
      const label = isList ? '' : `${keyText(key)}: `
      return label + literalText(member, inner, inner.length + label.length)
    })
  const [opening, closing] = isList ? '[]' : '{}'
  const line =
    isList || members.length === 0 ? `${opening}${members.join(', ')}${closing}` : `{ ${members.join(', ')} }`
  if (!line.includes('\n') && taken + line.length <= WIDTH) return line
  return `${opening}\n${members.map((member) => `${inner}${member},\n`).join('')}${indent}${closing}`
}

/** It replaces a file only when told to. */
export const writeText = (path: string, text: string, replace = false): void =>
  onFile('write', path, () => {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, text, { flag: replace ? 'w' : 'wx' })
  })
