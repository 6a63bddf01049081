/** What the writes that follow a relation mean. The interpreter says which rows a relation shows. */
import { pipe } from 'fp-ts/lib/function.js'
import { Db, Query as Q } from 'sequent-orm'
import { hasSameKey, inTurn, keyOf, type Meanings, picked, shown } from './write-meaning.js'

const isToMany = ({ kind }) => kind === 'hasMany' || kind === 'belongsToMany'

const pointerTo = ({ fields, references, match }, parent) => ({
  ...Object.fromEntries(fields.map(({ name }, part) => [name, parent[references[part].name]])),
  ...match,
})

const inserting = (model, row) => (data) => ({ ...data, [model.name]: [...data[model.name], row] })

const changing = (model, row, changes) => (data) => ({
  ...data,
  [model.name]: data[model.name].map((other) => (hasSameKey(model, other, row) ? { ...other, ...changes } : other)),
})

const deleting = (model, row) => (data) => ({
  ...data,
  [model.name]: data[model.name].filter((other) => !hasSameKey(model, other, row)),
})

const statesOf = (data, steps) => inTurn(data, steps, (state, step) => [step(state)]).states

const joinRow = ({ key, otherKey }, source, target) => ({
  ...Object.fromEntries([...key.holder.table.fields.keys()].map((name) => [name, null])),
  ...pointerTo(key, source),
  ...pointerTo(otherKey, target),
})

const linking = (relation, source) => (target) => {
  const { kind, key } = relation
  if (kind === 'belongsToMany') return inserting(key.holder, joinRow(relation, source, target))
  const [holder, parent] = kind === 'belongsTo' ? [source, target] : [target, source]
  return changing(key.holder, holder, pointerTo(key, parent))
}

const unlinking = (relation, source) => (target) => {
  const { kind, key } = relation
  if (kind === 'belongsToMany') return deleting(key.holder, joinRow(relation, source, target))
  const nulls = Object.fromEntries(key.fields.map(({ name }) => [name, null]))
  return changing(key.holder, kind === 'belongsTo' ? source : target, nulls)
}

const relink = ({ kind, model, name, from, to }, data, read) => {
  const relation = model.relation(name)
  const { key, target } = relation
  const given = to.slice(0, isToMany(relation) ? undefined : 1).map((choice) => picked(target, data, choice))
  const own = picked(model, data, from)
  const keyValue = (owner, row) =>
    owner.table.primaryKey.length > 1 ? keyOf(owner, row) : row[owner.table.primaryKey[0].name]
  const effect = Db[kind](
    model,
    keyValue(model, own),
    name,
    given.map((row) => keyValue(target, row)),
  )
  const refused = (refusal) => ({ effect, states: [data], refusal })

  const isIn = (rows) => (row) => rows.some((other) => hasSameKey(target, row, other))
  const [source] = read(pipe(model, Q.where(keyOf(model, own)), Q.include(name)))
  const wanted = read(target).filter(isIn(given))
  if (source === undefined || (kind !== 'unlink' && !given.every(isIn(wanted)))) return refused('StaleRow')

  const current = [source[name] ?? []].flat()
  const replaces = kind === 'setLinks' || (!isToMany(relation) && wanted.length > 0)
  const removed = current.filter((row) => (kind === 'unlink' ? isIn(wanted)(row) : replaces && !isIn(wanted)(row)))
  const added = kind === 'unlink' ? [] : wanted.filter((row) => !isIn(current)(row))
  const cleared = relation.kind === 'belongsTo' && added.length > 0 ? [] : removed
  if (cleared.length > 0 && relation.kind !== 'belongsToMany' && key.fields.some(({ nullable }) => !nullable)) {
    return refused('ValidationError')
  }
  const steps = [...cleared.map(unlinking(relation, source)), ...added.map(linking(relation, source))]
  return { effect, states: statesOf(data, steps), result: { linked: added.length, unlinked: removed.length } }
}

const insertNested = ({ model, name, row, related }, data) => {
  const relation = model.relation(name)
  const { kind, key, target } = relation
  const others = related.slice(0, isToMany(relation) ? undefined : 1)
  const nest = (rows) => ({ [name]: isToMany(relation) ? rows : rows[0] })
  const isHeld = kind === 'hasMany' || kind === 'hasOne'

  const ownPointer = kind === 'belongsTo' ? pointerTo(key, others[0]) : {}
  const otherPointer = isHeld ? pointerTo(key, row) : {}
  const without = (pointer, values) =>
    Object.fromEntries(Object.entries(values).filter(([field]) => !(field in pointer)))
  const given = { ...without(ownPointer, row), ...nest(others.map((other) => without(otherPointer, other))) }

  const [own, stored] = [{ ...row, ...ownPointer }, others.map((other) => ({ ...other, ...otherPointer }))]
  const inserts = stored.map((other) => inserting(target, other))
  const links = kind === 'belongsToMany' ? stored.map(linking(relation, own)) : []
  const steps =
    kind === 'belongsTo' ? [...inserts, inserting(model, own)] : [inserting(model, own), ...inserts, ...links]
  return {
    effect: Db.insertNested(model, given),
    states: statesOf(data, steps),
    result: { ...shown(model, own), ...nest(stored.map((other) => shown(target, other))) },
  }
}

export const RELATION_MEANINGS: Meanings = { link: relink, unlink: relink, setLinks: relink, insertNested }
