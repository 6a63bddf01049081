/** The types with which a model declares its attributes. */
import type { Col, Fn, Literal } from '../expressions.js'
import type { Loose } from '../model/internal.js'
import type { Model } from '../model/model.js'

declare const optional: unique symbol
declare const notStored: unique symbol
declare const foreign: unique symbol

type Branded<T, Brand> = T extends null | undefined ? T : T & Brand

/** An attribute that `create` may leave out, as it has a default. */
export type CreationOptional<T> = Branded<T, { [optional]?: true }>

/** A property of a model that is not an attribute, such as an included association. */
export type NonAttribute<T> = Branded<T, { [notStored]?: true }>

/** An attribute that an association adds, so `init` need not declare it. */
export type ForeignKey<T> = Branded<T, { [foreign]?: true }>

type IsAny<T> = 0 extends 1 & T ? true : false

type Has<T, Brand> =
  IsAny<T> extends true
    ? false
    : Brand extends keyof NonNullable<T>
      ? string extends keyof NonNullable<T>
        ? false
        : true
      : false

type IsAttribute<M, K extends keyof M, Omitted> = K extends keyof Model | Omitted
  ? false
  : IsAny<M[K]> extends true
    ? true
    : M[K] extends (...args: never) => unknown
      ? false
      : Has<M[K], typeof notStored> extends true
        ? false
        : true

export interface InferAttributesOptions<Omitted> {
  omit?: Omitted
}

/** The attributes of a model's class: its properties, but for methods and those marked `NonAttribute`. */
export type InferAttributes<M extends Model, O extends InferAttributesOptions<keyof M> = { omit: never }> = {
  [K in keyof M as IsAttribute<M, K, O['omit']> extends true ? K : never]: M[K]
}

/** As `InferAttributes`, with those marked `CreationOptional` free to be left out. */
export type InferCreationAttributes<M extends Model, O extends InferAttributesOptions<keyof M> = { omit: never }> = {
  [K in keyof M as IsAttribute<M, K, O['omit']> extends true ? K : never]: Has<M[K], typeof optional> extends true
    ? M[K] | undefined
    : M[K]
}

export type Optional<T, K extends keyof T> = Omit<T, K> & Partial<Pick<T, K>>

type NullishKeys<T> = { [K in keyof T]-?: undefined extends T[K] ? K : null extends T[K] ? K : never }[keyof T]

export type Attributes<M extends Model> = M['_attributes']

/** What `create` takes. An attribute that can be null may be left out. */
export type CreationAttributes<M extends Model> =
  IsAny<M['_creationAttributes']> extends true
    ? Record<string, Loose>
    : Optional<M['_creationAttributes'], NullishKeys<M['_creationAttributes']>>

export type AttributeName<A> = keyof A & string

/** New values for some attributes, each of which may be SQL. */
export type Changes<A> = { [K in keyof A]?: A[K] | Fn | Col | Literal | undefined }

/** The keys that `init` may leave out. */
export type ForeignKeysOf<A> = { [K in keyof A]-?: Has<A[K], typeof foreign> extends true ? K : never }[keyof A]

/** The class of a model whose instances are `M`. */
export type ModelStatic<M extends Model = Model> = Omit<typeof Model, 'prototype'> & {
  new (values?: Loose, options?: Loose): M
}

export type ModelCtor<M extends Model = Model> = ModelStatic<M>

export type ModelType = ModelStatic

/** What `sequelize.define` gives for these attributes. */
export type ModelDefined<A extends object, C extends object> = ModelStatic<Model<A, C>>

export type Identifier = string | number | bigint | Buffer
