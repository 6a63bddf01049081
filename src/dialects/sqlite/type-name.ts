import { unsupported } from '../../model/failure.js'
import type { SqlType } from '../../model/sql-type.js'

/** The storage class of a type. A column declared DECIMAL or JSON would turn its text into a lossy number. */
export const typeName = (type: SqlType): string => {
  switch (type.kind) {
    case 'integer':
    case 'bigint':
    case 'boolean':
      return 'INTEGER'
    case 'float':
      return 'REAL'
    case 'binary':
      return 'BLOB'
    case 'text':
    case 'decimal':
    case 'timestamp':
    case 'date':
    case 'time':
    case 'uuid':
    case 'enum':
    case 'json':
      return 'TEXT'
    case 'native':
      return type.name
    default:
      return unsupported(`the type ${type.kind}`, { title: 'SQLite' })
  }
}
