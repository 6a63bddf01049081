/** The prepared statements of one connection. */
import { createHash } from 'node:crypto'
import type * as Pg from 'pg'
import type { Description } from './rerun.js'

const STATEMENTS_KEPT = 256

/** Shared by the connections of a source, so that a change of schema on one reaches them all. */
export interface SchemaClock {
  changes: number
}

export interface Prepared {
  readonly name: string
  /** It has run before, so the schema that it was made for may have changed since. */
  hasRun: boolean
  recentlyUsed: boolean
  description: Description | undefined
}

/** pg remembers each name for ever, and offers no way to forget one. */
interface Protocol {
  readonly parsedStatements: Record<string, string>
  readonly close: (statement: { readonly type: 'S'; readonly name: string }) => void
}

export class Statements {
  /** False behind a pooler, where the next statement may reach another session of the server. */
  enabled = true
  private readonly byText = new Map<string, Prepared>()
  private changesSeen: number

  constructor(
    private readonly client: Pg.Client,
    readonly clock: SchemaClock,
  ) {
    this.changesSeen = clock.changes
  }

  for(text: string): Prepared | undefined {
    if (this.changesSeen !== this.clock.changes) {
      this.changesSeen = this.clock.changes
      for (const known of this.byText.keys()) this.forget(known)
    }
    if (!this.enabled) return undefined
    const known = this.byText.get(text)
    if (known === undefined) return this.add(text)
    known.recentlyUsed = true
    return known
  }

  /** The message needs no answer and works in a failed transaction, unlike DEALLOCATE. */
  forget(text: string): void {
    const name = this.byText.get(text)?.name
    if (name === undefined) return
    this.byText.delete(text)
    const protocol = this.client.connection as unknown as Protocol
    delete protocol.parsedStatements[name]
    protocol.close({ type: 'S', name })
  }

  /** The name comes from the text, so whichever session holds it, it cannot mean another statement. */
  private add(text: string): Prepared {
    for (const [oldest, prepared] of this.byText) {
      if (this.byText.size < STATEMENTS_KEPT) break
      if (!prepared.recentlyUsed) this.forget(oldest)
      else {
        prepared.recentlyUsed = false
        this.byText.delete(oldest)
        this.byText.set(oldest, prepared)
      }
    }
    const name = `sequent_${createHash('sha256').update(text).digest('base64url')}`
    const prepared = { name, hasRun: false, recentlyUsed: false, description: undefined }
    this.byText.set(text, prepared)
    return prepared
  }
}
