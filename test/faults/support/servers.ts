/**
 * PostgreSQL, PgBouncer, MariaDB and Galera from Debian's packages, and MySQL when `MYSQLD` is the path of its program.
 * They never read the machine's configuration.
 */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import mysql2 from 'mysql2/promise'
import pg from 'pg'
import type { Db } from 'sequent-orm'
import { mysql } from 'sequent-orm/mysql'
import { postgres } from 'sequent-orm/postgres'
import { freePort, Sandbox } from './processes.js'

export interface Server {
  readonly url: string
  readonly port: number
  /** The server's certificate. */
  readonly ca: string
  readonly source: (url: string | Array<string>, options?: object) => Db.Source
  /** Runs SQL on a connection of its own, through the bare driver. */
  readonly admin: (sql: string) => Promise<Array<Array<unknown>>>
  /** Ends up to a number of the other connections, and counts them. */
  readonly killConnections: (most: number) => Promise<number>
  readonly crash: () => Promise<void>
  readonly start: () => Promise<void>
  readonly remove: () => Promise<void>
}

const onPostgres = (url: string) => async (sql: string) => {
  const client = new pg.Client(url).on('error', () => undefined)
  await client.connect()
  return (await client.query({ text: sql, rowMode: 'array' }).finally(() => client.end())).rows
}

const postgresProgram = (name: string) =>
  `/usr/lib/postgresql/${Math.max(...readdirSync('/usr/lib/postgresql').map(Number))}/bin/${name}`

/** With a primary, it is a streaming replica of it. Only the user `guest` needs a password. */
export const startPostgres = async (primary?: Server): Promise<Server> => {
  const box = new Sandbox()
  const port = await freePort()
  const url = `postgres://postgres@127.0.0.1:${port}/postgres`
  const admin = onPostgres(url)
  if (primary === undefined)
    await box.run(postgresProgram('initdb'), ...'-D data -U postgres -A trust -E UTF8 --locale=C -N'.split(' '))
  else await box.run(postgresProgram('pg_basebackup'), '-d', primary.url, ...'-D data -R -N -c fast'.split(' '))
  const rules = box.path('data/pg_hba.conf')
  writeFileSync(rules, `host all guest 127.0.0.1/32 scram-sha-256\n${readFileSync(rules, 'utf8')}`)
  const ca = await box.certify()
  const settings = [
    ...['listen_addresses=127.0.0.1', `port=${port}`, 'unix_socket_directories=', 'fsync=off', 'deadlock_timeout=50ms'],
    ...[
      'ssl=on',
      `ssl_cert_file=${box.path('cert.pem')}`,
      `ssl_key_file=${box.path('key.pem')}`,
      'max_connections=200',
    ],
  ]
  const start = () =>
    box.start(postgresProgram('postgres'), ['-D', 'data', ...settings.flatMap((each) => ['-c', each])], () =>
      admin('SELECT 1'),
    )
  await start()
  const others = "pg_stat_activity WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()"
  return {
    ...{ url, port, ca, admin, start, source: postgres },
    killConnections: async (most) =>
      (await admin(`SELECT pg_terminate_backend(pid) FROM ${others} LIMIT ${most}`)).length,
    // An immediate shutdown: no checkpoint, and recovery from the log at the next start.
    crash: () => box.stop('SIGQUIT'),
    remove: () => box.remove('SIGQUIT'),
  }
}

export const startPgBouncer = async (server: Server, poolSize: number) => {
  const box = new Sandbox()
  const port = await freePort()
  const url = `postgres://postgres@127.0.0.1:${port}/postgres`
  const settings = [
    ...['[databases]', `* = host=127.0.0.1 port=${server.port}`, '[pgbouncer]', 'pool_mode = transaction'],
    ...[
      'listen_addr = 127.0.0.1',
      `listen_port = ${port}`,
      'unix_socket_dir =',
      'auth_type = trust',
      'auth_file = users',
    ],
    ...[`default_pool_size = ${poolSize}`, 'max_client_conn = 500', 'server_round_robin = 1'],
  ]
  writeFileSync(box.path('users'), '"postgres" ""\n', { mode: 0o644 })
  writeFileSync(box.path('pgbouncer.ini'), `${settings.join('\n')}\n`, { mode: 0o644 })
  await box.start('pgbouncer', ['pgbouncer.ini'], () => onPostgres(url)('SELECT 1'))
  return { url, remove: () => box.remove('SIGKILL') }
}

const startMysqlFamily = async (
  program: string,
  install: (box: Sandbox, settings: Array<string>) => Promise<unknown>,
  extra: Array<string>,
): Promise<Server> => {
  const box = new Sandbox()
  const port = await freePort()
  const url = `mysql://root@127.0.0.1:${port}/test`
  const admin = async (sql: string) => {
    const client = (await mysql2.createConnection({ uri: url, rowsAsArray: true })).on('error', () => undefined)
    return (await client.query(sql).finally(() => client.destroy()))[0] as Array<Array<unknown>>
  }
  const common = [
    '--no-defaults',
    `--datadir=${box.path('data')}`,
    `--tmpdir=${box.folder}`,
    '--innodb-log-file-size=16M',
  ]
  await install(box, common)
  const ca = await box.certify()
  const settings = [
    ...[
      ...common,
      '--bind-address=127.0.0.1',
      `--port=${port}`,
      `--socket=${box.path('socket')}`,
      '--skip-name-resolve',
    ],
    // The log reaches the kernel at each commit, which outlasts the process.
    ...['--innodb-flush-log-at-trx-commit=2', '--character-set-server=utf8mb4'],
    ...[`--ssl-cert=${box.path('cert.pem')}`, `--ssl-key=${box.path('key.pem')}`, ...extra],
  ]
  const start = () => box.start(program, settings, () => admin('SELECT count(*) FROM mysql.db'))
  await start()
  const killConnections = async (most: number) => {
    const others = "information_schema.processlist WHERE user = 'root' AND id <> CONNECTION_ID()"
    const found = await admin(`SELECT id FROM ${others} LIMIT ${most}`)
    const kills = await Promise.allSettled(found.map(([id]) => admin(`KILL ${id}`)))
    return kills.filter(({ status }) => status === 'fulfilled').length
  }
  return {
    url,
    port,
    ca,
    admin,
    start,
    killConnections,
    source: mysql,
    crash: () => box.stop('SIGKILL'),
    remove: () => box.remove('SIGKILL'),
  }
}

export const startMariadb = (extra: Array<string> = []) =>
  startMysqlFamily(
    'mariadbd',
    (box, settings) => box.run('mariadb-install-db', ...settings, '--auth-root-authentication-method=normal'),
    ['--log-warnings=1', ...extra],
  )

const startMysql = (program: string) => {
  const install = (box: Sandbox, settings: Array<string>) => {
    const statements = [
      'CREATE DATABASE test COLLATE utf8mb4_0900_ai_ci',
      "RENAME USER root@localhost TO root@'127.0.0.1'",
    ]
    writeFileSync(box.path('init.sql'), statements.map((sql) => `${sql};\n`).join(''), { mode: 0o644 })
    return box.run(program, ...settings, '--initialize-insecure', `--init-file=${box.path('init.sql')}`)
  }
  const extra = ['--mysqlx=OFF', '--skip-log-bin', '--collation-server=utf8mb4_0900_ai_ci']
  return startMysqlFamily(program, install, [...extra, '--cte-max-recursion-depth=10000000'])
}

/** Adds a node to a Galera cluster, or with no peers founds one. */
export const startGaleraNode = async (peers: Array<string>) => {
  const [group, increments, state] = [
    `127.0.0.1:${await freePort()}`,
    `127.0.0.1:${await freePort()}`,
    `127.0.0.1:${await freePort()}`,
  ]
  const provider = `gmcast.listen_addr=tcp://${group};ist.recv_addr=${increments};ist.recv_bind=${increments};gcache.size=16M`
  const node = await startMariadb([
    ...['--wsrep-on=ON', '--wsrep-provider=/usr/lib/galera/libgalera_smm.so', `--wsrep-provider-options=${provider}`],
    ...[
      `--wsrep-cluster-address=gcomm://${peers.join(',')}`,
      `--wsrep-node-address=${group}`,
      '--wsrep-sst-method=rsync',
    ],
    ...[`--wsrep-sst-receive-address=${state}`, '--binlog-format=ROW', '--innodb-autoinc-lock-mode=2'],
  ])
  peers.push(group)
  return node
}

const { MYSQLD } = process.env

export const STARTERS: Record<string, () => Promise<Server>> = {
  PostgreSQL: () => startPostgres(),
  MariaDB: () => startMariadb(),
  ...(MYSQLD && { MySQL: () => startMysql(MYSQLD) }),
}
