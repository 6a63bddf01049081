/** Migrations and snapshots are read without a type check, so the parts that they cannot do without are checked here. */
import * as t from 'io-ts'
import type { ChangeTag } from '../algebra/schema/change.js'

const { string } = t
const named = t.type({ name: string })
const ref = t.union([string, named])
const kinded = t.type({ kind: string })
const column = t.type({ name: string, type: kinded })
const index = t.type({ name: string, parts: t.UnknownArray })

export const TABLE_SHAPE = t.type({ name: string, columns: t.array(column) })

export const CHANGE_SHAPES: Readonly<Record<ChangeTag, t.Mixed>> = {
  CreateTable: t.type({ table: TABLE_SHAPE }),
  DropTable: t.type({ table: ref }),
  RenameTable: t.type({ table: ref, to: ref }),
  CommentTable: t.type({ table: ref }),
  AddColumn: t.type({ table: ref, column }),
  ChangeColumn: t.type({ table: ref, column }),
  DropColumn: t.type({ table: ref, column: string }),
  RenameColumn: t.type({ table: ref, column: string, to: string }),
  CreateIndex: t.type({ table: ref, index }),
  DropIndex: t.type({ table: ref, index: string }),
  AddConstraint: t.type({ table: ref, constraint: kinded }),
  DropConstraint: t.type({ table: ref, constraint: t.union([string, kinded]) }),
  CreateEnum: t.type({ enum: t.type({ name: string, values: t.array(string) }) }),
  DropEnum: t.type({ enum: ref }),
  RenameEnum: t.type({ enum: ref, to: string }),
  AddEnumValue: t.type({ enum: ref, value: string }),
  CreateSchema: t.type({ schema: string }),
  DropSchema: t.type({ schema: string }),
}

/** Says which part of a value does not have its shape, if one does not. */
export const misshapen = (shape: t.Mixed, value: unknown): string | undefined => {
  const decoded = shape.decode(value)
  if (decoded._tag === 'Right') return undefined
  const context = decoded.left[0]?.context ?? []
  const union = context.findIndex(({ type }) => type instanceof t.UnionType)
  const path = context.slice(1, union < 0 ? undefined : union + 1)
  return `"${path.map(({ key }) => key).join('.')}" must be ${path.at(-1)?.type.name}`
}
