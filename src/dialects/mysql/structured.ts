import type { Syntax } from '../../compile/syntax.js'

/** This database's spelling of the operations on JSON and the other structured types. */
export const structuredSpellings: Syntax['operations'] = {}
