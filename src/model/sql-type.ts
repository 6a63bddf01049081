/** How a value is stored, in terms that every dialect can read. */
export type SqlType =
  | TextType
  | IntegerType
  | ({ readonly kind: 'bigint' } & NumberDisplay)
  | ({ readonly kind: 'float'; readonly bits: 32 | 64 } & NumberDisplay)
  | DecimalType
  | { readonly kind: 'boolean' }
  | { readonly kind: 'timestamp'; readonly precision: number; readonly zoned: boolean }
  | { readonly kind: 'date' }
  | { readonly kind: 'time' }
  | { readonly kind: 'uuid' }
  | EnumType
  | { readonly kind: 'json'; readonly textual?: boolean }
  | { readonly kind: 'binary'; readonly length?: number | undefined }
  | { readonly kind: 'array'; readonly of: SqlType }
  | { readonly kind: 'range'; readonly of: SqlType }
  | { readonly kind: 'hstore' }
  | { readonly kind: 'citext' }
  | { readonly kind: 'inet' | 'cidr' | 'macaddr' }
  | { readonly kind: 'tsvector' }
  | GeometryType
  | NativeType

/** MySQL's attributes of a numeric column. */
export interface NumberDisplay {
  readonly unsigned?: boolean
  readonly zerofill?: boolean
}

export interface TextType {
  readonly kind: 'text'
  /** The most characters it holds; no limit when absent. */
  readonly length?: number | undefined
}

/** A whole number read as `number`. With 53 bits it is stored as a BIGINT and holds every safe integer. */
export interface IntegerType extends NumberDisplay {
  readonly kind: 'integer'
  readonly bits: 8 | 16 | 24 | 32 | 53
}

export interface DecimalType extends NumberDisplay {
  readonly kind: 'decimal'
  readonly precision: number
  readonly scale: number
}

export interface EnumType {
  readonly kind: 'enum'
  readonly values: ReadonlyArray<string>
  /** The type's name where enums are types of their own. */
  readonly name?: string | undefined
}

export interface GeometryType {
  readonly kind: 'geometry'
  readonly shape?: string | undefined
  readonly srid?: number | undefined
  readonly geography?: boolean
}

/** A type known only by the database's own name for it. Its values pass through as the driver gives them. */
export interface NativeType {
  readonly kind: 'native'
  readonly name: string
}

export type SqlKind = SqlType['kind']

export type SqlTypeOf<Kind extends SqlKind> = SqlType & { readonly kind: Kind }

export const isNumeric = ({ kind }: SqlType): boolean =>
  kind === 'integer' || kind === 'bigint' || kind === 'float' || kind === 'decimal'
