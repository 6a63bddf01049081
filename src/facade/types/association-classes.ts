/** Each kind of association as applications name it: a class for `instanceof`, and a type that knows both models. */
import * as classes from '../associations/index.js'
import type { Model } from '../model/model.js'
import type { AssociationOf } from './associations.js'

export const { Association, BelongsTo, BelongsToMany, HasMany, HasOne } = classes

export type Association<S extends Model = Model, T extends Model = Model> = AssociationOf<S, T>
export type BelongsTo<S extends Model = Model, T extends Model = Model> = AssociationOf<S, T>
export type BelongsToMany<S extends Model = Model, T extends Model = Model> = AssociationOf<S, T>
export type HasMany<S extends Model = Model, T extends Model = Model> = AssociationOf<S, T>
export type HasOne<S extends Model = Model, T extends Model = Model> = AssociationOf<S, T>
