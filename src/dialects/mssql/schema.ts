import type { MigrationLock, SchemaSyntax } from '../../compile/schema/syntax.js'
import { literalWith } from '../shared/syntax.js'
import { catalogue } from './catalogue.js'
import { changes } from './changes.js'
import { textLiteral } from './names.js'
import { COMMENT, propertySql } from './properties.js'
import { typeName, typeOf } from './type-name.js'

const LOCK = "@Resource = N'sequent migrations', @LockOwner = 'Session'"

const lock: MigrationLock = {
  tryAcquire: async (ask) => {
    const take = `EXEC @outcome = sp_getapplock ${LOCK}, @LockMode = 'Exclusive', @LockTimeout = 0`
    return Number((await ask(`DECLARE @outcome int; ${take}; SELECT @outcome`))[0]?.[0]) >= 0
  },
  release: (ask) => ask(`EXEC sp_releaseapplock ${LOCK}`),
}

export const schema: SchemaSyntax = {
  features: ['transactions', 'SET DEFAULT', 'partial indexes', 'included index columns'],
  columnType: (type, { keyed }) => typeName(type, keyed),
  typeOf,
  sequence: 'IDENTITY',
  sequenceIsKey: false,
  literal: literalWith(textLiteral, (hex) => `0x${hex}`),
  comment: (table, column, text) => [
    propertySql(table, column === undefined ? undefined : ['COLUMN', column], COMMENT, text),
  ],
  changes,
  catalogue,
  lock,
}
