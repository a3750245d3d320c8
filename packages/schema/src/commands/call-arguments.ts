import { InvalidArgument, isPlainObject, show } from '@joinery/database'
import * as rules from '../vocabulary/option-rules.ts'
import type { Change, Names, SqlText } from '../vocabulary/options.ts'
import type { Command } from './command.ts'
import type { Step } from './steps.ts'

/** A command's steps, or a function that returns them if building them means calling the user's block. */
export type LazySteps = Step[] | (() => Step[])
export type CommandReader = (call: CallArguments, command: Command) => LazySteps

export const isChange = (value: unknown): value is Change<unknown> =>
  isPlainObject(value) && value.from !== undefined && value.to !== undefined && Object.keys(value).length === 2

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof value === 'object' && value !== null && 'then' in value && typeof value.then === 'function'

/** Calls a block that must be synchronous. Whatever an async block declared after an await would be silently lost. */
export function callBlock<Argument>(subject: string, block: (argument: Argument) => unknown, argument: Argument): void {
  const result = block(argument)
  if (!isThenable(result)) return
  result.then(undefined, () => {})
  throw new InvalidArgument(`The block of ${subject} returned a promise. It only describes changes, so remove async.`)
}

/** Reads a command's arguments from left to right, refusing any that do not fit. */
export class CallArguments {
  /** The command and its first argument, for messages. */
  readonly subject: string
  readonly #rest: unknown[]

  constructor({ name, args }: Command) {
    const named =
      name === 'execute' ? [] : args.slice(0, name.endsWith('View') ? 1 : 2).filter((arg) => typeof arg === 'string')
    this.subject = `${name}(${named.map(show).join(', ')})`
    this.#rest = [...args]
  }

  take<Value>(role: string, rule: rules.Rule): Value {
    const value = this.#rest.shift()
    rule(value, `The ${role} of ${this.subject}`)
    return value as Value
  }

  /** Reads an optional argument. A plain object in its position is taken for the options, and left unread. */
  optional<Value>(role: string, rule: rules.Rule): Value | undefined {
    if (isPlainObject(this.#rest[0])) return undefined
    if (this.#rest[0] != null) return this.take(role, rule)
    this.#rest.shift()
    return undefined
  }

  name(role: string): string {
    return this.take(role, rules.name)
  }

  /** Reads one or more names. */
  names(role: string): string[] {
    const names = [this.name(role)]
    while (typeof this.#rest[0] === 'string') names.push(this.name(role))
    return names
  }

  columns(): Names {
    return this.take('columns', rules.names)
  }

  sql(): SqlText {
    return this.take('statement', rules.sqlText)
  }

  /** Reads a new value, given alone or as `{ from, to }`. */
  newValue<Value>(role: string, rule: rules.Rule): Value {
    const value = this.#rest[0]
    if (isChange(value)) {
      rule(value.from, `The former ${role} of ${this.subject}`)
      this.#rest[0] = value.to
    }
    return this.take(role, rule)
  }

  /** Reads an optional argument of any type. Unlike in `optional`, a plain object counts as the value. */
  value<Value>(role: string, rule: rules.Rule): Value | undefined {
    return this.#rest.length === 0 ? undefined : this.take(role, rule)
  }

  options<Shape>(known: rules.Rules<Shape>): Shape {
    const given = typeof this.#rest[0] === 'function' ? undefined : this.#rest.shift()
    return rules.readOptions(this.subject, given, known)
  }

  block<Argument>(): ((argument: Argument) => unknown) | undefined {
    return this.value('block', rules.callback)
  }

  end(): void {
    if (this.#rest.length === 0) return
    throw new InvalidArgument(`${this.subject} got an argument too many: ${show(this.#rest[0])}. Remove it.`)
  }
}
