/** Runs once before the tests: starts a PostgreSQL when none is given, and says which databases are left out. */
import { startPostgres } from './own-postgres.js'

export default async function setUp() {
  const { POSTGRES_URL, MYSQL_URL, MSSQL_URL, DATABASES, REQUIRE_DATABASES } = process.env
  if (REQUIRE_DATABASES && (!POSTGRES_URL || !MYSQL_URL || DATABASES)) {
    throw new Error('REQUIRE_DATABASES is set, so POSTGRES_URL and MYSQL_URL must be, and DATABASES must not')
  }
  const needsPostgres = !POSTGRES_URL && (DATABASES ?? 'postgres').includes('postgres')
  const own = needsPostgres ? await startPostgres() : undefined
  if (own !== undefined) process.env.POSTGRES_URL = own.url
  return async () => {
    await own?.stop()
    if (DATABASES) console.log(`Skipped every database but ${DATABASES}: DATABASES is set.`)
    if (!MYSQL_URL) console.log('Skipped MySQL: MYSQL_URL is not set.')
    if (!MSSQL_URL) console.log('Skipped SQL Server: MSSQL_URL is not set.')
  }
}
