/** The key under which a value carries its static types. It exists only for the type checker. */
export declare const types: unique symbol

/** Marks queries. A symbol cannot come out of JSON, so parsed data can never pass for one. */
export const QUERY: unique symbol = Symbol('Query')

/** Flattens an intersection, so that editors and errors show a plain object. */
export type Plain<T> = { [K in keyof T]: T[K] } & {}

/** A type that nothing satisfies, whose text tells the reader of a compile error what is wrong. */
export interface Mistake<Message extends string> {
  readonly mistake: Message
}
