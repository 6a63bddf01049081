/** What the facade builds and no public builder does. */
import { Query as Q } from 'sequent-orm'
import { EMPTY } from '../../src/algebra/clauses.js'
import { fieldRef } from '../../src/algebra/expr.js'
import { term } from '../../src/algebra/term.js'

export { operandOf } from '../../src/algebra/expr.js'

export const id = fieldRef('id')

export const computing = (expr) => Q.compute('x', term(expr))

export const filtering = (expr) => Q.where(term(expr))

export const setting = (clauses) => Q.merge({ ...EMPTY, ...clauses })
