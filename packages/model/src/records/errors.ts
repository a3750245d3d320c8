import { checkOptions, InvalidArgument, type Issue, RecordInvalid, show } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import { modelOf } from '../declarations/registry.ts'
import type { Model } from '../types/forward.ts'
import type { Errors } from '../types/models.ts'
import { stateIfAny, stateOf } from './state.ts'

export const BLANK = "can't be blank"
export const IS_INVALID = 'is invalid'
export const MUST_EXIST = 'must exist'
export const NOT_FOUND = 'was not found'
export const TAKEN = 'has already been taken'

/** The issues behind each list of messages in `errors`, which is a plain object that a program may edit. */
const issuesByMessages = new WeakMap<readonly string[], readonly Issue[]>()

export function errorsOf(record: Model): Errors {
  const state = stateOf(record)
  const add: Errors['add'] = (property, message, options) => {
    checkOptions('errors.add', options, ['code'])
    const { code = 'invalid' } = options ?? {}
    if (typeof code !== 'string') throw new InvalidArgument(`errors.add got ${show(code)} for its code. Pass text.`)
    addError(record, property, message, code)
  }
  // Not enumerable, so that the errors print and serialize as plain messages.
  state.errors ??= Object.defineProperty({}, 'add', { configurable: true, value: add }) as Errors
  return state.errors
}

/** As in Rails, an error on `base` is about the whole record. */
function issuePath(record: Model, property: string): string[] {
  const { columns, associations } = modelOf(record)
  return property === 'base' && !columns.has(property) && !associations.has(property) ? [] : [property]
}

export const addError = (record: Model, property: string, message: string, code = 'invalid'): void =>
  addIssue(record, { path: issuePath(record, property), code, message })

/** `errors` shows the issue as `text`, under `key`. */
export function addIssue(
  record: Model,
  issue: Issue,
  key = issue.path.join('.') || 'base',
  text = issue.message,
): void {
  const errors = errorsOf(record)
  const earlier = Object.prototype.propertyIsEnumerable.call(errors, key) ? (errors[key] as string[]) : []
  const messages = [...earlier, text]
  issuesByMessages.set(messages, [...issuesIn(record, key, earlier), issue])
  Object.defineProperty(errors, key, { value: messages, enumerable: true, configurable: true })
}

function issuesIn(record: Model, key: string, messages: readonly string[]): Issue[] {
  const known = issuesByMessages.get(messages)
  return messages.map((message, at) => known?.[at] ?? { path: issuePath(record, key), code: 'invalid', message })
}

export const messagesOf = (record: Model): [string, readonly string[]][] =>
  Object.entries(stateIfAny(record)?.errors ?? {}) as [string, string[]][]

export const issuesOf = (record: Model): Issue[] =>
  messagesOf(record).flatMap(([key, messages]) => issuesIn(record, key, messages))

const MOST_PROBLEMS_SHOWN = 50

export function invalid(record: Model, cause?: RecordInvalid): RecordInvalid {
  const entries = messagesOf(record)
  const problems = entries.flatMap(([property, messages]) => messages.map((message) => `${property} ${message}`))
  const more = problems.splice(MOST_PROBLEMS_SHOWN).length
  if (more > 0) problems.push(`and ${more} more`)
  const next = cause?.message ?? 'Correct that, and save again.'
  const error = new RecordInvalid(`${modelOf(record).name} is invalid: ${problems.join('; ')}. ${next}`, {
    record,
    errors: Object.fromEntries(entries),
    issues: issuesOf(record),
  })
  return cause ? Object.assign(error, { cause }) : error
}

export function checkValid(record: Model): void {
  if (stateIfAny(record)?.errors && messagesOf(record).length > 0) throw invalid(record)
}

/** An invalid record in an association makes its owner invalid. Gives the error to throw in place of `error`. */
export function errorOfOwner(owner: Model, { name }: Association, error: unknown): unknown {
  if (!(error instanceof RecordInvalid)) return error
  addError(owner, name, IS_INVALID)
  return invalid(owner, error)
}

export async function invalidatingOwner<T>(owner: Model, association: Association, work: Promise<T>): Promise<T> {
  try {
    return await work
  } catch (error) {
    throw errorOfOwner(owner, association, error)
  }
}
