import { parse } from 'dotenv'
import { stop } from '../migrate/migration.js'
import { readText, shown } from '../migrate/text.js'

/** Puts the file's variables into the environment, where settings and migrations can read them. Those already set win. */
export const loadDotenv = (path: string): ReadonlyArray<string> => {
  const text = readText(path)
  const variables = parse(text)
  const line = text.split('\n').findLastIndex((each) => /^\s*(export\s+|set\s+|\$env:)?DATABASE_URL\b/i.test(each))
  const written = text.split('\n')[line] ?? ''
  if (!process.env['DATABASE_URL'] && line >= 0) {
    const place = `${shown(path)}, line ${line + 1}`
    if (variables['DATABASE_URL'] === undefined) stop('invalid', `${place}: write it as DATABASE_URL=value`)
    // What follows a bare # is a comment, so the URL would be cut short and might name another host.
    if (/=\s*[^\s'"`#]+#/.test(written)) stop('invalid', `${place}: a # in DATABASE_URL must be written as %23`)
  }
  const unset = Object.keys(variables).filter((name) => !process.env[name])
  for (const name of unset) process.env[name] = variables[name]
  return unset
}
