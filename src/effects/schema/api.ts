import { createTables } from '../../compile/schema/create.js'
import { modelOf } from '../../model/model.js'
import type { AnyModel } from '../../model/schema-types.js'
import { type Effect, effect } from '../session.js'

/** Creates the tables of a schema that do not exist yet. It never changes one that does. */
export const sync = (schema: Readonly<Record<string, AnyModel>>): Effect<void> =>
  effect((session) => {
    const statements = createTables(Object.values(schema).map(modelOf), session.dialect)
    return session.use('write', async (runner) => {
      for (const sql of statements) await runner.run({ sql, parameters: [] }, false)
    })
  })
