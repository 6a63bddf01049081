/** Fragments that know no model. Each merges into any query with the fields that it names. */
import { pipe } from 'fp-ts/lib/function.js'
import { Query as Q, Where as W } from 'sequent-orm'

export const ofTenant = (tenantId: number) => pipe(Q.over<{ tenantId: number }>(), Q.where({ tenantId }))

export const visibleTo = (memberId: number) =>
  pipe(Q.over<{ shared: boolean; authorId: number }>(), Q.where(W.or({ shared: true }, { authorId: memberId })))

/** Every word is in the title. With no words, nothing is filtered. */
export const search = (text: string) =>
  pipe(
    Q.over<{ title: string }>(),
    Q.where(
      W.and(
        ...text
          .split(/\s+/)
          .filter(Boolean)
          .map((word) => ({ title: W.contains(word, { ignoreCase: true }) })),
      ),
    ),
  )

export const newestFirst = pipe(
  Q.over<{ id: number; createdAt: Date }>(),
  Q.orderBy('createdAt', 'desc'),
  Q.orderBy('id', 'desc'),
)

export const page = (number: number, size: number) => pipe(Q.over(), Q.limit(size), Q.offset((number - 1) * size))
