/** The one place where files are read, in whichever encoding and line endings they were saved. */
import { readFileSync } from 'node:fs'
import { isAbsolute, relative } from 'node:path'
import type * as Jiti from 'jiti'
import { messageOf } from '../dialects/shared/errors.js'
import { stop } from './migration.js'

/** A path as it is shortest for someone in the working folder. */
export const shown = (path: string): string => {
  const near = relative(process.cwd(), path)
  return near === '' || near.startsWith('..') || isAbsolute(near) ? path : near
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'it does not exist',
  EISDIR: 'it is a folder, not a file',
  ENOTDIR: 'a part of its path is not a folder',
  EACCES: 'permission was denied',
  EEXIST: 'it already exists',
}

/** Runs a file operation, and names the file if it fails. */
export const onFile = <A>(verb: string, path: string, work: () => A): A => {
  try {
    return work()
  } catch (cause) {
    const code = String((cause as { code?: unknown }).code)
    return stop('invalid', `Cannot ${verb} ${shown(path)}: ${CAUSES[code] ?? messageOf(cause)}`, { cause })
  }
}

/** Without a byte-order mark, UTF-16 shows in the zero byte beside each of the first ASCII characters. */
const encodingOf = ([first, second]: Uint8Array): string => {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le'
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8'
}

const lineAt = (text: string, place: number): number => text.slice(0, place).split('\n').length

/** The text of a file, with `\n` for every line ending and no byte-order mark. */
export const readText = (path: string): string => {
  const bytes = onFile('read', path, () => readFileSync(path))
  const encoding = encodingOf(bytes)
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r+\n|\r/g, '\n')
  if (text.includes('\0')) stop('invalid', `${shown(path)} is not text in UTF-8 or UTF-16. Save it as UTF-8`)
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    const line = lineAt(text, text.indexOf('\ufffd'))
    stop(
      'invalid',
      `${shown(path)}, line ${line}: the text is not valid ${encoding.toUpperCase()}. Save the file as UTF-8`,
    )
  }
  // Joining files leaves further marks at the starts of lines, and DOS tools end a file with Ctrl-Z.
  return text.replace(/^\ufeff+/gm, '').replace(/\cZ$/, '')
}

export const readJson = (path: string): unknown => {
  const text = readText(path)
  if (text.trim() === '') stop('invalid', `${shown(path)} is empty, but should hold JSON`)
  try {
    return JSON.parse(text)
  } catch (cause) {
    // The parser's message may quote the file, which may hold a password.
    const [, reason = 'it has a comment, a bare word or other text that JSON does not allow', place] =
      /^([^"]*?)(?: in JSON)? at position (\d+)/.exec(messageOf(cause)) ?? []
    const line = place === undefined ? '' : `, line ${lineAt(text, Number(place))}`
    return stop('invalid', `${shown(path)}${line}: not valid JSON (${reason})`, { cause })
  }
}

const lineIn = (thrown: unknown, path: string): string => {
  const frames = thrown instanceof Error ? (thrown.stack?.replace(thrown.message, '') ?? '') : ''
  const line = /^\d+/.exec(frames.split(`${path}:`)[1] ?? '')?.[0]
  return line === undefined ? '' : `, line ${line}`
}

/** The exports of a TypeScript or JavaScript file, with those of a default export that is an object. */
export const readModule = async (path: string): Promise<Readonly<Record<string, unknown>>> => {
  const source = readText(path)
  const { createJiti } = require('jiti') as typeof Jiti
  try {
    const jiti = createJiti(path, { fsCache: false, interopDefault: false })
    const exported = (await jiti.evalModule(source, { filename: path, async: true, forceTranspile: true })) as Record<
      string,
      unknown
    >
    const { default: main, ...named } = { ...exported }
    return typeof main === 'object' ? { ...main, ...named } : named
  } catch (cause) {
    const reason = messageOf(cause)
      .split('\nRequire stack')[0]
      ?.replace(/\s*\n\s*/g, ' ')
      // The compiler's own name for an imported module.
      .replace(/^_\w+\.(?=\w+\.)/, '')
    return stop('invalid', `Cannot load ${shown(path)}${lineIn(cause, path)}: ${reason}`, { cause })
  }
}
