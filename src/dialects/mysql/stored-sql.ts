/** Turns the defaults and expressions that the catalogue shows back into SQL that means what was written. */
import { isUtf8 } from 'node:buffer'
import type { DefaultValue } from '../../algebra/schema/description.js'
import { constantOf } from '../../compile/schema/canonical.js'
import { cursorOn } from '../../compile/schema/tokens.js'
import type { Flavour } from './syntax.js'
import { textLiteral } from './type-name.js'

/** MySQL shows an expression with its quotes escaped, and with each byte of its UTF-8 as a character. */
export const expressionOf = (shown: string): string => {
  const text = shown.replace(/\\(['\\])/g, '$1')
  const bytes = Buffer.from(text, 'latin1')
  return bytes.toString('latin1') === text && isUtf8(bytes) ? bytes.toString() : text
}

const holdsBytes = (declared: string): boolean => /^(\w*binary|\w*blob|bit)\b/.test(declared)

/** MySQL's information_schema cuts bytes short, and shows `?` for a character beyond the Basic Multilingual Plane. */
export const mayBeInexact = (shown: string | undefined, declared: string): boolean =>
  shown !== undefined && (shown.includes('?') || /^(var)?binary/.test(declared))

/** By column, the constant defaults that SHOW CREATE TABLE gives in hexadecimal, as information_schema should show them. */
export const exactDefaults = (createTable: string): ReadonlyMap<string, string> => {
  const cursor = cursorOn(createTable, 'mysql')
  cursor.until((rest) => rest.at('('))
  const exact = new Map<string, string>()
  for (const line of cursor.bracketed().items()) {
    const [name, type] = [line.next(), line.next()]
    line.until((rest) => rest.at('DEFAULT'))
    const token = line.peek(1)
    const isHex = token?.kind === 'number' && token.text.startsWith('0x')
    if (!isHex && token?.kind !== 'string') continue
    const bytes = isHex ? Buffer.from(token.text.slice(2), 'hex') : Buffer.from(token.text)
    if (holdsBytes(type)) exact.set(name, `0x${bytes.toString('hex')}`)
    else if (isHex && isUtf8(bytes)) exact.set(name, bytes.toString())
  }
  return exact
}

const hexLiteral = (hex: string): string => `X'${hex}'`

/** MariaDB shows SQL, but bytes as if they were text. MySQL shows a constant without its quotes. */
export const defaultOf = (
  shown: string | undefined,
  declared: string,
  extra: string,
  flavour: Flavour,
): DefaultValue | undefined => {
  if (shown === undefined) return undefined
  if (flavour === 'MariaDB') {
    if (shown === 'NULL') return undefined
    const isText = holdsBytes(declared) && shown.startsWith("'")
    return { sql: isText ? hexLiteral(Buffer.from(constantOf(shown, 'mysql') ?? '').toString('hex')) : shown }
  }
  if (extra.includes('DEFAULT_GENERATED')) return { sql: expressionOf(shown) }
  if (!holdsBytes(declared)) return { sql: textLiteral(shown) }
  return { sql: shown.startsWith('0x') ? hexLiteral(shown.slice(2)) : shown }
}
