/** The caller is taken from two headers, which stand in for real authentication. */
import { createServer, type IncomingMessage, type Server } from 'node:http'
import { json } from 'node:stream/consumers'
import * as Either from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import * as TE from 'fp-ts/lib/TaskEither.js'
import * as t from 'io-ts'
import type { Db, DbError } from 'sequent-orm'
import { addNote, listNotes } from './service.mjs'

type Problem = DbError | { readonly _tag: 'BadRequest' | 'NotFound' | 'UnknownMember'; readonly message: string }

const STATUSES: Partial<Record<Problem['_tag'], number>> = {
  BadRequest: 400,
  InvalidCursor: 400,
  UnknownMember: 403,
  NotFound: 404,
  UniqueViolation: 409,
  ValidationError: 422,
  PoolExhausted: 503,
  ConnectionError: 503,
}

const Id = t.refinement(t.Int, (id) => id > 0 && id < 2 ** 31)
const Caller = t.type({ tenantId: Id, memberId: Id })
const Draft = t.strict({ title: t.string, shared: t.boolean })

const malformed = (what: string) => (): Problem => ({ _tag: 'BadRequest', message: `The ${what} is malformed` })

const callerOf = ({ headers }: IncomingMessage) =>
  pipe(
    Caller.decode({ tenantId: Number(headers['x-tenant']), memberId: Number(headers['x-member']) }),
    Either.mapLeft(malformed('caller')),
  )

const draftOf = (request: IncomingMessage) =>
  pipe(
    TE.tryCatch(() => json(request), malformed('body')),
    TE.flatMapEither((body) => pipe(Draft.decode(body), Either.mapLeft(malformed('note')))),
  )

const route = (request: IncomingMessage): RTE.ReaderTaskEither<Db.HasDb, Problem, unknown> => {
  const [path, query] = (request.url ?? '').split(/\?(.*)/)
  const searchParams = new URLSearchParams(query)
  const caller = RTE.fromEither(callerOf(request))
  switch (`${request.method} ${path}`) {
    case 'GET /notes':
      return pipe(
        caller,
        RTE.flatMap((who) => listNotes(who, searchParams.get('q') ?? '', searchParams.get('after'))),
      )
    case 'POST /notes':
      return pipe(
        caller,
        RTE.flatMap((who) =>
          pipe(
            RTE.fromTaskEither(draftOf(request)),
            RTE.flatMap((draft) => addNote(who, draft)),
          ),
        ),
      )
    default:
      return RTE.left({ _tag: 'NotFound', message: 'There is no such route' })
  }
}

export const notesServer = (db: Db.Db): Server =>
  createServer(async (request, response) => {
    const outcome = await route(request)({ db })()
    const status = Either.isRight(outcome) ? 200 : (STATUSES[outcome.left._tag] ?? 500)
    const body = Either.isRight(outcome)
      ? outcome.right
      : { error: status < 500 ? outcome.left.message : 'Try again later' }
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body))
  })
