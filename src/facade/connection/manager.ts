/** A Sequelize's pools, which are opened when they are first needed. */
import { PlanCache } from '../../compile/plan-cache.js'
import type { Lease } from '../../effects/runtime/connections.js'
import { openPool, type PoolSession } from '../../effects/runtime/pool.js'
import type { Session } from '../../effects/session.js'
import type { Source } from '../../effects/source.js'
import { withConventions } from '../data-types/conventions.js'
import type { Sequelize } from '../sequelize.js'
import { sourceOf, storageOf } from './source.js'
import { translated } from './translate-error.js'

class LazyPool {
  private opening: Promise<PoolSession> | undefined
  private opened: PoolSession | undefined
  private isClosed = false

  /** @internal */
  constructor(
    private readonly source: () => Source,
    private readonly onOpen: (session: Session) => void,
  ) {}

  /** @internal A failure to connect is not remembered, so the next call tries again. */
  acquire(): PoolSession | Promise<PoolSession> {
    if (this.isClosed)
      throw new Error('ConnectionManager.getConnection was called after the connection manager was closed!')
    return (
      this.opened ??
      (this.opening ??= openPool(this.source())
        .then((session) => (this.onOpen(session), (this.opened = session)))
        .finally(() => (this.opening = undefined)))
    )
  }

  private total(figure: 'inUse' | 'idle' | 'waiting'): number {
    return this.opened?.cluster.figures().reduce((sum, host) => sum + host[figure], 0) ?? 0
  }

  get using(): number {
    return this.total('inUse')
  }

  get available(): number {
    return this.total('idle')
  }

  get waiting(): number {
    return this.total('waiting')
  }

  get size(): number {
    return this.using + this.available
  }

  async close(): Promise<void> {
    this.isClosed = true
    await this.opening?.catch(() => undefined)
    await this.opened?.close()
  }
}

export class ConnectionManager {
  /** With replication, `read` is another pool than `write`. */
  readonly pool: LazyPool & { read: LazyPool; write: LazyPool }
  /** @internal Known once a server has said which it is. */
  plans: PlanCache | undefined
  /** @internal A database in memory has one connection, so all work is inside the transaction that is open on it. */
  occupant: Session | undefined
  readonly inMemory: boolean
  private readonly lent = new Map<unknown, Lease>()

  constructor(private readonly sequelize: Sequelize) {
    const { options } = sequelize
    const { read = [], write = {} } = options.replication || {}
    const onOpen = ({ dialect }: Session): void =>
      void (this.plans ??= new PlanCache(withConventions(dialect, options.timezone)))
    const primary = new LazyPool(() => sourceOf(sequelize, write), onOpen)
    const replicas = (): Source => {
      const sources = [read].flat().map((host) => sourceOf(sequelize, host))
      // To this pool the replicas are all there is, so that a read-only transaction goes to one too.
      return { ...(sources[0] as Source), primaries: sources.flatMap((source) => source.primaries) }
    }
    this.pool = Object.assign(primary, {
      write: primary,
      read: [read].flat().length === 0 ? primary : new LazyPool(replicas, onOpen),
    })
    this.inMemory = options.dialect === 'sqlite' && [':memory:', ''].includes(storageOf(options))
  }

  /** Lends the driver's own connection, until `releaseConnection`. */
  async getConnection(options: { readonly type?: string } = {}): Promise<unknown> {
    const route = options.type === 'read' ? 'read' : 'write'
    try {
      const lease = await (await this.pool[route].acquire()).cluster.acquire(route, {})
      this.lent.set(lease.connection.native, lease)
      return lease.connection.native
    } catch (thrown) {
      throw translated(thrown)
    }
  }

  releaseConnection(connection: unknown): void {
    const lease = this.lent.get(connection)
    this.lent.delete(connection)
    lease?.pool.release(lease)
  }

  /** Makes models take up a data type's `parse` that was set after they were defined. */
  refreshTypeParser(): void {
    this._clearTypeParser()
    for (const model of this.sequelize.modelManager.models) model.refreshAttributes()
  }

  _clearTypeParser(): void {
    this.sequelize.columnTypes.forget()
  }

  async close(): Promise<void> {
    await Promise.all([this.pool.write.close(), this.pool.read.close()])
  }
}
