import type { Associated, AssociationName, ShownName, ValueOf } from './models.ts'

type Method = (...args: never[]) => unknown
type Scalar = string | number | boolean | null | undefined
type Data = Scalar | readonly Data[] | { readonly [key: string]: Data }

/** A value as JSON has it, but for the types in `Kept`. The test for `Data` ends the descent into a recursive type. */
type AsJson<V, Kept> = unknown extends V
  ? V
  : V extends Data | Kept
    ? V
    : V extends bigint
      ? string
      : V extends { toJSON(): infer J }
        ? AsJson<J, Kept>
        : V extends readonly [unknown, ...unknown[]]
          ? { [I in keyof V]: AsJson<V[I], Kept> }
          : V extends readonly (infer Item)[]
            ? AsJson<Item, Kept>[]
            : { [K in keyof V as [V[K]] extends [Method] ? (0 extends 1 & V[K] ? K : never) : K]: AsJson<V[K], Kept> }

type IsReadonly<T, K extends keyof T> =
  (<X>() => X extends Pick<T, K> ? 1 : 2) extends <X>() => X extends Readonly<Pick<T, K>> ? 1 : 2 ? true : false

/** The compiler cannot tell a `readonly` column from a getter, which is not sent. So both are optional. */
type Unsure<T> = {
  [K in ShownName<T>]: K extends keyof T ? (IsReadonly<T, K> extends true ? K : never) : never
}[ShownName<T>]

type Columns<T, Kept> = { [K in Exclude<ShownName<T>, Unsure<T>>]: AsJson<ValueOf<T, K>, Kept> } & {
  [K in Unsure<T> & string]?: AsJson<ValueOf<T, K>, Kept>
}

type Flat<T> = { [K in keyof T]: T[K] } & {}

/** What `JSON.parse` gives for a record. To compare an override of `toJSON`, the compiler takes `T` for `any`. */
// biome-ignore lint/suspicious/noExplicitAny: it lets an override return another shape, and no call ever sees it
export type Received<T> = 0 extends 1 & T ? any : Flat<Columns<T, never>>

type Loaded = Associated & ({ readonly records: unknown } | { readonly record: unknown })

type Members<A> = A extends { readonly records: readonly unknown[] }
  ? PlainRecord<A['records'][number]>[]
  : A extends { readonly record: infer Row }
    ? PlainRecord<Row>
    : never

/** What `toPlain` gives for a `T`: its shown columns, and the associations that the type says are preloaded. */
export type PlainRecord<T> = T extends null | undefined
  ? T
  : Flat<
      Columns<T, Date | Uint8Array> & {
        [K in AssociationName<T> as ValueOf<T, K> extends Loaded ? K : never]: Members<ValueOf<T, K>>
      }
    >
