/** What the service does, with no HTTP in it. */
import { pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { Db, Expr as E, Query as Q } from 'sequent-orm'
import { newestFirst, ofTenant, search, visibleTo } from './fragments.mjs'
import { Member, Note } from './schema.mjs'

export interface Caller {
  readonly tenantId: number
  readonly memberId: number
}

export const notesFor = ({ tenantId, memberId }: Caller, text: string) =>
  pipe(Q.from(Note), Q.merge(ofTenant(tenantId)), Q.merge(visibleTo(memberId)), Q.merge(search(text)))

export const listNotes = (caller: Caller, text: string, after: string | null) =>
  Db.findByCursor(
    pipe(notesFor(caller, text), Q.merge(newestFirst), Q.select('id', 'title'), Q.include('author', Q.select('name'))),
    { first: 2, after },
  )

/** The note and its author's count are both written, or neither is. */
export const addNote = ({ tenantId, memberId }: Caller, draft: { readonly title: string; readonly shared: boolean }) =>
  pipe(
    Db.update(pipe(Q.from(Member), Q.merge(ofTenant(tenantId)), Q.where({ id: memberId })), (member) => ({
      written: E.add(member.written, 1),
    })),
    RTE.filterOrElseW(
      (changed) => changed === 1,
      () => ({ _tag: 'UnknownMember', message: 'There is no such member in this tenant' }) as const,
    ),
    RTE.flatMap(() => Db.insert(Note, { ...draft, tenantId, authorId: memberId })),
    Db.transaction,
  )
