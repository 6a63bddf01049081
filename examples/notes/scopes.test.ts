import { pipe } from 'fp-ts/lib/function.js'
import { expect, test } from 'vitest'
import { Query as Q } from 'sequent-orm'
import { assertAgree, assertImplies, Counterexample } from 'sequent-orm/testing'
import { newestFirst, ofTenant, page, visibleTo } from './fragments.mjs'
import { Note, schema } from './schema.mjs'
import { notesFor } from './service.mjs'

const notes = Q.from(Note)
const caller = { tenantId: 1, memberId: 1 }

test.each(['', 'a', '%'])('a search for "%s" stays inside the tenant', (text) =>
  assertImplies(schema, notesFor(caller, text), pipe(notes, Q.merge(ofTenant(1)))),
)

test('visibility alone does not keep tenants apart', () => {
  expect(() => assertImplies(schema, pipe(notes, Q.merge(visibleTo(1))), pipe(notes, Q.merge(ofTenant(1))))).toThrow(
    Counterexample,
  )
})

test('the tenant applies before paging, wherever it is merged', () => {
  const paged = pipe(notes, Q.merge(newestFirst), Q.merge(page(1, 2)))
  assertAgree(schema, pipe(paged, Q.merge(ofTenant(1))), pipe(notes, Q.merge(ofTenant(1)), Q.merge(paged)))
})
