/** The part of a database that the project's models answer for. */
import { type DatabaseDescription, labelOf } from '../algebra/schema/description.js'
import { introspect } from '../effects/schema/introspect.js'
import type { Session } from '../effects/session.js'
import { withoutLedger } from '../migrate/ledger.js'
import type { Project } from './project.js'

export const managed = ({ ignoreTables }: Project, database: DatabaseDescription): DatabaseDescription => ({
  ...database,
  tables: database.tables.filter((table) => !ignoreTables.includes(labelOf(table))),
})

export const liveDatabase = async (
  project: Project,
  session: Session,
  schemas: ReadonlyArray<string> = [],
): Promise<DatabaseDescription> => managed(project, withoutLedger(await introspect(session, schemas)))
