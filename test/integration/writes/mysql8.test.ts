/** The one spelling of MySQL 8 that MariaDB cannot run. */
import { expect, test } from 'vitest'
import { mysqlDialect } from 'sequent-orm/mysql'
import { operandOf } from '../../../src/algebra/expr.js'
import { planWrite } from '../../../src/compile/write/plan.js'
import { modelOf } from '../../../src/model/model.js'
import { Span } from './shop.js'

const sqlOf = (overwrite: Array<string>) => {
  const conflict = { _tag: 'Conflict', key: [], keyWhere: undefined, overwrite, set: [] } as const
  const rows = { fields: ['low', 'high'], rowCount: 1, cells: operandOf([1, 2]), set: [] }
  return planWrite({ _tag: 'Insert', model: modelOf(Span), ...rows, conflict, returning: [] }, mysqlDialect).statement(
    [],
  ).sql
}

test('MySQL 8 names the incoming row by an alias, as VALUES() is deprecated there', () => {
  expect(sqlOf(['low', 'high'])).toMatch(
    /VALUES \(\?, \?\) AS incoming ON DUPLICATE KEY UPDATE .*, `high` = incoming.`high`$/,
  )
  expect(sqlOf([])).not.toContain('incoming')
})
