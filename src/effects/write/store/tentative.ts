import { Failure } from '../../../model/failure.js'
import type { Session } from '../../session.js'

const DOUBT = Symbol('doubt')

/** Tries a quick way to write. If it gives nothing or meets a repeated key, it is undone, for a careful way to follow. */
export const tentatively = async <A>(
  session: Session,
  work: (session: Session) => Promise<A | undefined>,
): Promise<A | undefined> => {
  try {
    return await session.atomically(async (inside) => (await work(inside)) ?? Promise.reject(DOUBT))
  } catch (thrown) {
    if (thrown === DOUBT || (thrown instanceof Failure && thrown.error._tag === 'UniqueViolation')) return undefined
    throw thrown
  }
}

const ATTEMPTS = 10

/**
 * InnoDB can deadlock writers of one key when a deleted row lately held it. Outside a caller's transaction the victim
 * has left nothing behind, so it goes again.
 */
export const despiteDeadlocks = async <A>(session: Session, work: () => Promise<A>): Promise<A> => {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work()
    } catch (thrown) {
      const isVictim = thrown instanceof Failure && thrown.error._tag === 'Deadlock'
      if (!isVictim || session.inTransaction || attempt === ATTEMPTS) throw thrown
    }
  }
}
