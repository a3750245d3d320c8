import type { Issue } from '@joinery/database'
import type {
  AssociationName,
  ColumnName,
  Id,
  IdOf,
  Many,
  NestedMany,
  NestedOne,
  Plain,
  TargetOf,
  ValueOf,
} from './models.ts'

/** A name that `permit` takes, or associations with the names that their nested rows may set. */
export type Permitted<T> =
  | ColumnName<T>
  | AssociationName<T>
  | ([AssociationName<T>] extends [never]
      ? never
      : { readonly [K in AssociationName<T>]?: readonly (Permitted<TargetOf<ValueOf<T, K>>> | '_destroy')[] })

/** What `submit` gives, in the form of a Standard Schema's result. */
export type Submitted<T> =
  | { readonly value: T; readonly issues?: undefined }
  | { readonly value?: undefined; readonly issues: readonly Issue[] }

/** A Standard Schema. It answers at once, unless the model's columns have yet to be read from the database. */
export interface InputSchema<Input, Output> {
  readonly '~standard': {
    readonly version: 1
    readonly vendor: string
    readonly validate: (value: unknown) => Checked<Output> | Promise<Checked<Output>>
    readonly types?: { readonly input: Input; readonly output: Output } | undefined
  }
}

type Checked<T> = { readonly value: T; readonly issues?: undefined } | { readonly issues: readonly Issue[] }

/** The associations that have nested rows among the names `N`, and the names that the rows of `K` may set. */
type RowsIn<N> = N extends object ? keyof N : never
type NamesOf<N, K extends PropertyKey> = N extends { readonly [P in K]: readonly (infer Inner)[] } ? Inner : never

/** What JSON can carry for a value. */
type Sent<V> = V extends Date | bigint ? V | string : V

type InputValue<V> = 0 extends 1 & V ? V : [V] extends [Many<unknown>] ? readonly Id[] : Sent<Plain<V>>
type InputRow<T, N> = PermittedInput<T, Exclude<N, '_destroy'>> & { id?: Id } & ('_destroy' extends N
    ? { _destroy?: boolean }
    : unknown)

/** What a client may send to `inputSchema(T, ...N)`. */
export type PermittedInput<T, N> = {
  [K in Extract<N, string> | RowsIn<N>]?: K extends RowsIn<N>
    ? ValueOf<T, K> extends Many<unknown>
      ? readonly InputRow<TargetOf<ValueOf<T, K>>, NamesOf<N, K>>[]
      : InputRow<TargetOf<ValueOf<T, K>>, NamesOf<N, K>>
    : InputValue<ValueOf<T, K>>
}

/** What `inputSchema(T, ...N)` gives. */
export type PermittedOutput<T, N> = {
  [K in Extract<N, string> | RowsIn<N>]?: K extends ColumnName<T>
    ? ValueOf<T, K>
    : ValueOf<T, K> extends Many<infer U>
      ? K extends RowsIn<N>
        ? NestedMany<U>
        : Extract<IdOf<U>, Id>[]
      : K extends RowsIn<N>
        ? NestedOne<TargetOf<ValueOf<T, K>>>
        : null
}
