import { quoteWith, stringLiteral } from '../shared/syntax.js'

export const SQL_SERVER = { title: 'SQL Server' }

export const quote = quoteWith('[', ']')

/** In a literal, a backslash and the line break after it are dropped, so each such pair is written after another. */
export const textLiteral = (text: string): string => `N${stringLiteral(text.replace(/\\(\r?\n)/g, '\\\\$1$1'))}`

/** Compares code unit by code unit, whatever the database's collation is. */
export const BINARY_COLLATION = 'Latin1_General_100_BIN2'
