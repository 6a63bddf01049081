import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import { expect, test } from 'vitest'
import { compile, Expr as X, Query as Q, Where as W } from 'sequent-orm'
import { Arbitrary, evaluate } from 'sequent-orm/testing'
import { ModelDefinition } from '../../src/model/model.js'
import { rightOf } from '../support/databases.js'
import { Customer, shop } from '../support/shop.js'
import { DIALECTS } from './dialects.js'
import { anyQuery, check } from './support.js'

/** Freezing does not guard a Date or a Buffer, so the tests also compare a print taken before. */
const frozen = <A>(value: A): A => {
  const isData =
    typeof value === 'object' && value !== null && !ArrayBuffer.isView(value) && !(value instanceof ModelDefinition)
  if (!isData || 'codec' in value) return value
  for (const key of Reflect.ownKeys(Object.freeze(value))) frozen(value[key])
  return value
}

const customers = fc.oneof(Arbitrary.query(Customer), Arbitrary.analysis(Customer))

test('no builder changes its input', () =>
  check(
    fc.property(customers, customers, Arbitrary.filter(Customer), (a, b, filter) => {
      const print = () => [Q.Show.show(a), Q.Show.show(b), W.Show.show(filter)]
      const before = print()
      frozen([a, b, filter])
      const steps = [
        ...[
          Q.merge(b),
          Q.where(filter),
          Q.where(() => W.not(filter)),
          Q.where(frozen({ age: W.in(frozen([2, null, 1])) })),
        ],
        ...[Q.having(filter), Q.orderBy('id'), Q.limit(1), Q.offset(1), Q.select('id'), Q.omit('id'), Q.groupBy('id')],
        ...[
          Q.include('referred', b),
          Q.compute('n', X.scalar(b)),
          Q.join('j', b, () => filter),
          Q.leftJoin('j', b, () => filter),
        ],
        ...[Q.union(b), Q.unionAll(b), Q.intersect(b), Q.except(b), Q.subquery, Q.cte('c'), Q.recursive('r', () => b)],
        ...[Q.distinct, Q.lock(), Q.unscoped, Q.withDeleted, Q.allRows, Q.clear('where', 'order', 'include')],
      ]
      for (const step of steps) pipe(a, step, frozen, step)
      expect(print()).toEqual(before)
    }),
    40,
  ))

test('neither the interpreter nor the compiler changes its input', () =>
  check(
    fc.property(anyQuery(), Arbitrary.dataSet(shop), (query, data) => {
      const print = () => [Q.Show.show(query), fc.stringify(data)]
      const before = print()
      rightOf(evaluate(frozen(query), frozen(data)))
      for (const dialect of Object.values(DIALECTS)) compile(dialect)(query)
      expect(print()).toEqual(before)
    }),
  ))
