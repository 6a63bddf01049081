/** The description of a database: where it is, and how to keep connections to it. */
import type { ConnectionOptions } from 'node:tls'
import type { ReaderTaskEither } from 'fp-ts/lib/ReaderTaskEither.js'
import type { Dialect } from '../compile/dialect.js'
import type { Connection } from './driver.js'
import type { HasDb } from './session.js'
import type { Options } from './settings.js'

/** The limits of the pool that each host has. */
export interface PoolOptions {
  /** Connections that stay open however long they are idle. */
  readonly min?: number | undefined
  readonly max?: number | undefined
  readonly idleTimeoutMs?: number | undefined
  readonly acquireTimeoutMs?: number | undefined
  readonly connectTimeoutMs?: number | undefined
  /** How long `close` waits for work in progress before it cuts the connections. */
  readonly closeTimeoutMs?: number | undefined
  /** How long a host that failed is skipped before it is tried again. */
  readonly retryHostMs?: number | undefined
  /** A connection is replaced after this many loans. */
  readonly maxUses?: number | undefined
}

/** The options that every database takes. */
export interface SourceOptions extends Omit<Options, 'signal'> {
  readonly pool?: PoolOptions | undefined
  /** Runs on each new connection before it is used. A `Left` discards the connection. */
  readonly onConnect?: ReaderTaskEither<HasDb, unknown, unknown> | undefined
  /** Further settings, passed to the driver as they are. */
  readonly driver?: Readonly<Record<string, unknown>> | undefined
}

/** The parts of a URL. A `host` that starts with a slash is the path of a socket. */
export interface Address {
  readonly host?: string | undefined
  readonly port?: number | undefined
  readonly user?: string | undefined
  readonly password?: string | undefined
  readonly database?: string | undefined
}

/** Where a server is: a URL, or its parts. */
export type Location = string | Address

/** The options of a database that is reached over a network. */
export interface ServerOptions extends SourceOptions {
  readonly replicas?: ReadonlyArray<Location> | undefined
  readonly tls?: boolean | ConnectionOptions | undefined
  /** Called before each new connection. What it gives replaces those parts of the address. */
  readonly credentials?: ((address: Address) => Address | Promise<Address>) | undefined
  /** The session's time zone, as a name or as `+02:00`. It is UTC unless given. */
  readonly timeZone?: string | undefined
}

/** One place to connect to. */
export interface Endpoint {
  /** For messages and logs, so it holds no password. */
  readonly name: string
  readonly open: () => Promise<Connection>
  /** Limits that this endpoint needs, whatever the source's are. */
  readonly pool?: PoolOptions
  /** The data lives in its one connection. */
  readonly inMemory?: boolean
}

/** Callbacks that are given the driver's own connection. Only `opened` can refuse one, by rejecting. */
export interface Lifecycle {
  readonly opened?: (native: unknown) => Promise<unknown>
  readonly closing?: (native: unknown) => Promise<unknown>
  readonly closed?: (native: unknown) => Promise<unknown>
}

/** A description of a database. Nothing is opened until `Db.connect` or `Db.using`. */
export interface Source {
  readonly dialect: Dialect
  readonly options: SourceOptions
  /** @internal */
  readonly primaries: ReadonlyArray<Endpoint>
  /** @internal */
  readonly replicas: ReadonlyArray<Endpoint>
  /** @internal More connections to the primary's own data, for work that need not wait for its single writer. */
  readonly beside?: Endpoint | undefined
  /** @internal */
  readonly lifecycle?: Lifecycle | undefined
}
