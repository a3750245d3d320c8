import { inspect } from 'node:util'
import { closest, distance } from 'fastest-levenshtein'
import { InvalidArgument } from './errors.ts'

/** The most values that one list or call may hold. */
const MAX_VALUES = 1_000_000
/** The deepest that conditions and JSON may nest. */
export const MAX_DEPTH = 200

/** Returns a sentence, with a leading space, that suggests the nearest known name or else lists the known names. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const names = [...known]
  if (names.length === 0) return ''
  const fold = (text: string): string => text.slice(0, 100).toLowerCase().replaceAll('_', '')
  const folded = names.map(fold)
  const nearest = closest(fold(name), folded)
  if (distance(fold(name), nearest) <= Math.max(2, nearest.length / 3)) {
    return ` Did you mean "${names[folded.indexOf(nearest)]}"?`
  }
  return ` Use one of: ${names.slice(0, 30).join(', ')}${names.length > 30 ? ', …' : ''}.`
}

/** A value as an error message shows it: on one line, and short whatever its size. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value)
  // A record is shown by its model and key alone, since its columns may hold secrets.
  const label = (value as Record<symbol, unknown> | undefined)?.[Symbol.for('joinery.label')]
  if (typeof label === 'function') return label.call(value)
  return inspect(value, { depth: 0, maxArrayLength: 5, maxStringLength: 40, breakLength: Infinity }).slice(0, 120)
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false
  const prototype = Object.getPrototypeOf(value)
  // The second test admits objects from another realm, such as Jest's.
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null
}

/** Refuses anything but an object of known options. `subject` names the call in the message. */
export function checkOptions(
  subject: string,
  options: unknown,
  known: readonly string[],
  ErrorClass: new (message: string) => Error = InvalidArgument,
): void {
  if (options === undefined) return
  if (!isPlainObject(options)) {
    throw new ErrorClass(`${subject} takes its options as an object (${known.join(', ')}), but got ${show(options)}.`)
  }
  for (const key of Object.keys(options)) {
    if (!known.includes(key)) throw new ErrorClass(`${subject} has no option ${show(key)}.${didYouMean(key, known)}`)
  }
}

export function checkSize(subject: string, size: number): void {
  if (size > MAX_VALUES) {
    throw new InvalidArgument(`${subject} got ${size} values, and the limit is 1,000,000. Split the work into batches.`)
  }
}
