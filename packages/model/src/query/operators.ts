import { checkOptions, InvalidArgument, MAX_DEPTH, show } from '@joinery/database'

export type Operation = { readonly name: string } & (
  | { readonly is: 'order'; readonly sign: '>' | '>=' | '<' | '<='; readonly value: unknown }
  | { readonly is: 'between'; readonly low: unknown; readonly high: unknown }
  | { readonly is: 'not'; readonly value: unknown; readonly depth: number }
  | { readonly is: 'match'; readonly pattern: string; readonly ignoreCase: boolean; readonly given: unknown }
)

declare const VALUE: unique symbol

/** A comparison for `where`, made by `gt`, `contains` and their kin. No JSON or form data can be one. */
export class Operator<out T> {
  declare readonly [VALUE]: T
  readonly #test: Operation

  /** @internal */
  constructor(test: Operation) {
    this.#test = test
  }

  /** @internal */
  static testOf(operator: Operator<unknown>): Operation {
    return operator.#test
  }
}

/** Whether an array or a Date is no instance of a subclass. It goes by name, since each realm has its own classes. */
export const isBuiltIn = ({ constructor: { name } }: readonly unknown[] | Date): boolean =>
  name === 'Array' || name === 'Date'

const copyOfDate = (value: unknown): unknown => (value instanceof Date && isBuiltIn(value) ? new Date(value) : value)

/** Lists and Dates are copied, so that a relation does not change when they do. A copy would lose a subclass. */
export function detached(value: unknown): unknown {
  return Array.isArray(value) && isBuiltIn(value) ? [...value].map(copyOfDate) : copyOfDate(value)
}

const order = <T>(name: string, sign: '>' | '>=' | '<' | '<=', value: T): Operator<T> =>
  new Operator({ name, is: 'order', sign, value: detached(value) })

/** Greater than `value`. */
export const gt = <T>(value: T): Operator<T> => order('gt', '>', value)
/** Greater than or equal to `value`. */
export const gte = <T>(value: T): Operator<T> => order('gte', '>=', value)
/** Less than `value`. */
export const lt = <T>(value: T): Operator<T> => order('lt', '<', value)
/** Less than or equal to `value`. */
export const lte = <T>(value: T): Operator<T> => order('lte', '<=', value)

/** From `low` to `high`, both included. */
export function between<T>(low: T, high: T): Operator<T> {
  return new Operator({ name: 'between', is: 'between', low: detached(low), high: detached(high) })
}

/** Is not NULL. */
export function not(value: null): Operator<never>
/** The opposite of a value, a list or an operator. As in SQL, it leaves out rows where the column is NULL. */
export function not<T extends NonNullable<unknown> = never>(
  value: T | null | readonly (T | null)[] | Operator<T>,
): Operator<T>
export function not(value: unknown): Operator<unknown> {
  const inner = value instanceof Operator ? Operator.testOf(value) : undefined
  const depth = inner?.is === 'not' ? inner.depth + 1 : 1
  if (depth > MAX_DEPTH)
    throw new InvalidArgument(`not() is nested more than ${MAX_DEPTH} deep. Simplify the condition.`)
  return new Operator({ name: 'not', is: 'not', value: detached(value), depth })
}

export interface MatchOptions {
  ignoreCase?: boolean
}

function match(
  name: string,
  given: unknown,
  options: MatchOptions | undefined,
  toPattern: (text: string) => string,
): Operator<string> {
  checkOptions(`${name}()`, options, ['ignoreCase'])
  const ignoreCase = options?.ignoreCase ?? false
  if (typeof ignoreCase !== 'boolean')
    throw new InvalidArgument(`${name}()'s ignoreCase is ${show(ignoreCase)}. Pass true or false.`)
  // Anything but text is refused by `where`, which can name the column.
  return new Operator({
    name,
    is: 'match',
    given,
    ignoreCase,
    pattern: typeof given === 'string' ? toPattern(given) : '',
  })
}

const literal = (text: string): string => text.replace(/[\\%_]/g, '\\$&')

/** Matches a pattern in which `%` is any text, `_` is any one character, and `\` escapes. Case counts by default. */
export const like = (pattern: string, options?: MatchOptions): Operator<string> =>
  // PostgreSQL refuses a pattern that ends in its escape, so that one stands for itself.
  match('like', pattern, options, (text) => text.replace(/\\.?/gs, (pair) => (pair === '\\' ? '\\\\' : pair)))

/** Holds `text`, taken as it is. */
export const contains = (text: string, options?: MatchOptions): Operator<string> =>
  match('contains', text, options, (plain) => `%${literal(plain)}%`)
/** Begins with `text`, taken as it is. */
export const startsWith = (text: string, options?: MatchOptions): Operator<string> =>
  match('startsWith', text, options, (plain) => `${literal(plain)}%`)
/** Ends with `text`, taken as it is. */
export const endsWith = (text: string, options?: MatchOptions): Operator<string> =>
  match('endsWith', text, options, (plain) => `%${literal(plain)}`)
