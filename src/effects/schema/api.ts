import type { SchemaChange } from '../../algebra/schema/change.js'
import { findNamed, type QualifiedName } from '../../algebra/schema/description.js'
import { describeModels } from '../../compile/schema/describe.js'
import { createTables } from '../../compile/schema/order.js'
import { modelOf } from '../../model/model.js'
import type { AnySchema } from '../../model/schema-types.js'
import { type Effect, effect } from '../session.js'
import { applyChanges } from './apply.js'
import { asking, listSchemas, listTables } from './introspect.js'

/** Creates the tables of a schema that do not exist yet, parents first. It never changes one that does. */
export const sync = (schema: AnySchema): Effect<void> =>
  effect(async (session) => {
    const { dialect } = session
    const { tables, schemas = [] } = describeModels(Object.values(schema).map(modelOf), dialect)
    const own = await dialect.schema.catalogue.ownSchema(asking(session))
    const existing: Array<QualifiedName> = []
    for (const each of [undefined, ...schemas]) existing.push(...(await listTables(session, each)))
    const present = schemas.length === 0 ? [] : [own, ...(await listSchemas(session))]
    const missing = tables.filter((table) => findNamed(existing, table, own) === undefined)
    await applyChanges(session, [
      ...schemas
        .filter((name) => !present.includes(name))
        .map((name): SchemaChange => ({ _tag: 'CreateSchema', schema: name })),
      ...createTables(missing, dialect).map((change) =>
        change._tag === 'CreateTable' ? { ...change, ifNotExists: true } : change,
      ),
    ])
  })
