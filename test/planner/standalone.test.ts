import { pipe } from 'fp-ts/lib/function.js'
import { expect, test } from 'vitest'
import { Query as Q, Where as W } from 'sequent-orm'
import { postgresDialect } from 'sequent-orm/postgres'
import { clausesOf } from '../../src/algebra/clauses.js'
import { standaloneSql } from '../../src/compile/read/standalone.js'
import { User } from '../integration/blog.js'

test('a standalone read has its values written in, and no value is taken for a placeholder', () => {
  const query = pipe(User, Q.select('id'), Q.where({ email: "$2 'a'", id: W.in([1, 2]), age: 3 }))
  expect(standaloneSql(clausesOf(query), postgresDialect).replace(/"User"\.|"/g, '')).toBe(
    "SELECT id FROM users AS User WHERE email_address = '$2 ''a''' AND id = ANY(ARRAY[1,2]) AND age = 3",
  )
})
