import { RecordInvalid } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import { modelOf } from '../declarations/registry.ts'
import type { Model } from '../types/forward.ts'
import type { Errors } from '../types/models.ts'
import { stateIfAny, stateOf } from './state.ts'

export function errorsOf(record: Model): Errors {
  const state = stateOf(record)
  // Not enumerable, so that the errors print and serialize as plain messages.
  state.errors ??= Object.defineProperty({}, 'add', {
    configurable: true,
    value: (property: string, message: string) => addError(record, property, message),
  }) as Errors
  return state.errors
}

export function addError(record: Model, property: string, message: string): void {
  const errors = errorsOf(record)
  const earlier = Object.keys(errors).includes(property) ? (errors[property] as string[]) : []
  Object.defineProperty(errors, property, { value: [...earlier, message], enumerable: true, configurable: true })
}

export const messagesOf = (record: Model): [string, readonly string[]][] =>
  Object.entries(stateIfAny(record)?.errors ?? {}) as [string, string[]][]

export function invalid(record: Model, cause?: RecordInvalid): RecordInvalid {
  const entries = messagesOf(record)
  const problems = entries
    .flatMap(([property, messages]) => messages.map((message) => `${property} ${message}`))
    .join('; ')
  const next = cause?.message ?? 'Correct that, and save again.'
  const error = new RecordInvalid(`${modelOf(record).name} is invalid: ${problems}. ${next}`, {
    record,
    errors: Object.fromEntries(entries),
  })
  return cause ? Object.assign(error, { cause }) : error
}

export function checkValid(record: Model): void {
  if (stateIfAny(record)?.errors && messagesOf(record).length > 0) throw invalid(record)
}

/** An invalid record in an association makes its owner invalid. */
export async function invalidatingOwner<T>(owner: Model, { name }: Association, work: Promise<T>): Promise<T> {
  try {
    return await work
  } catch (error) {
    if (!(error instanceof RecordInvalid)) throw error
    addError(owner, name, 'is invalid')
    throw invalid(owner, error)
  }
}
