import { didYouMean, InvalidArgument, isPlainObject, show } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { Definition } from '../declarations/definition.ts'
import { type GivenRow, MOST_LEVELS, MOST_ROWS, NestedRows, TOO_DEEP, TOO_MANY } from './nested-rows.ts'

interface FormFields {
  has(name: string): boolean
  getAll(name: string): unknown[]
}

type Body = Record<string, unknown> | FormFields

const isForm = (body: unknown): body is FormFields =>
  typeof (body as Partial<FormFields> | undefined)?.getAll === 'function'

export const isBody = (body: unknown): body is Body => isPlainObject(body) || isForm(body)

/** The fields of one row of a flat form, named as if the row were the whole form. */
class RowFields extends Map<string, unknown[]> implements FormFields {
  getAll(name: string): unknown[] {
    return this.get(name) ?? []
  }
}

/** Thrown past the rows that are being read, when they are no form that `permit` can take. */
class Refusal {
  readonly problem: string

  constructor(problem: string) {
    this.problem = problem
  }
}

/** Refuses a name that the model lacks, at any depth, whether or not a request has it. */
export function checkNames(
  model: Definition,
  names: readonly unknown[],
  call: string,
  seen = new Set<unknown>(),
): void {
  const isRow = seen.size > 0
  seen.add(names)
  for (const name of names) {
    if (isPlainObject(name)) {
      for (const [key, inner] of Object.entries(name)) {
        const { label, foreignType } = model.association(key, call)
        if (foreignType)
          throw new InvalidArgument(`${label} is polymorphic, so ${call} cannot take rows for it. Leave it out.`)
        if (!Array.isArray(inner))
          throw new InvalidArgument(`${call} got ${show(inner)} for ${label}. List the names that a row may set.`)
        // The names of a tree may hold themselves.
        if (!seen.has(inner)) checkNames(model.association(key, call).target, inner, call, seen)
      }
    } else if (
      !model.columns.has(name as string) &&
      !model.associations.has(name as string) &&
      !(isRow && name === '_destroy')
    ) {
      const hint = didYouMean(`${name}`, [...model.columns.keys(), ...model.associations.keys()])
      throw new InvalidArgument(
        `${call} got ${show(name)}, which is not a column or association of ${model.name}.${hint}`,
      )
    }
  }
}

export function permit(model: Definition, body: unknown, names: readonly unknown[]): Record<string, unknown> {
  if (!isBody(body)) {
    throw new InvalidArgument(
      `${model.name}.permit got ${show(body)}. Pass the request's parsed body: an object, FormData or URLSearchParams.`,
    )
  }
  checkNames(model, names, 'permit')
  return pick(model, body, names, { rowsLeft: MOST_ROWS }, 0)
}

function pick(
  model: Definition,
  body: Body,
  names: readonly unknown[],
  room: { rowsLeft: number },
  level: number,
): Record<string, unknown> {
  const permitted: [string, unknown][] = []
  for (const name of names) {
    if (typeof name === 'string') {
      permitted.push([name, valueIn(body, name, model.associations.get(name)?.isCollection === true)])
      continue
    }
    for (const [key, inner] of Object.entries(name as Record<string, unknown[]>))
      permitted.push([key, pickRows(model.association(key, 'permit'), body, inner, room, level + 1)])
  }
  return Object.fromEntries(permitted.filter(([, value]) => value !== undefined))
}

function valueIn(body: Body, name: string, isList = false): unknown {
  if (isForm(body)) {
    const hasBrackets = body.has(`${name}[]`)
    const values = body.getAll(hasBrackets ? `${name}[]` : name)
    // A checkbox follows a hidden field of the same name, so the last value counts.
    return values.length > 0 && (isList || hasBrackets) ? values : values.at(-1)
  }
  const key = isList && !Object.hasOwn(body, name) ? `${name}[]` : name
  const value = Object.hasOwn(body, key) ? body[key] : undefined
  // A form with one box ticked is parsed as one value, not as a list.
  return isList && typeof value === 'string' ? [value] : value
}

function pickRows(
  association: Association,
  body: Body,
  names: readonly unknown[],
  room: { rowsLeft: number },
  level: number,
): NestedRows | undefined {
  const isList = association.isCollection
  try {
    const given = rowsIn(body, association)
    if (!given) return undefined
    room.rowsLeft -= given.length
    if (room.rowsLeft < 0) throw new Refusal(TOO_MANY)
    if (level > MOST_LEVELS && given.length > 0) throw new Refusal(TOO_DEEP)
    const rows = given.map(
      ([index, row]): GivenRow => ({
        index,
        attributes: pick(association.target, row, names, room, level),
        field: (name) => valueIn(row, name),
      }),
    )
    return level > MOST_LEVELS ? undefined : new NestedRows(rows, { isList })
  } catch (error) {
    if (!(error instanceof Refusal) || level > 1) throw error
    return new NestedRows([], { isList, refusal: error.problem })
  }
}

const NOT_ROWS = 'is not a list of rows'

/** The rows that a body has for an association, in the order of their indexes. */
function rowsIn(body: Body, { name, isCollection }: Association): [number | undefined, Body][] | undefined {
  const whole = valueIn(body, name)
  if ((whole ?? '') === '') return flatRows(body, name, isCollection)
  if (!isCollection) {
    if (isPlainObject(whole)) return [[undefined, whole]]
    throw new Refusal('is not a row')
  }
  if (Array.isArray(whole) && whole.length > MOST_ROWS) throw new Refusal(TOO_MANY)
  // Some parsers make an object of a list whose indexes are large.
  if (!Array.isArray(whole) && !isPlainObject(whole)) throw new Refusal(NOT_ROWS)
  return Object.entries(whole).map(([key, row]) => {
    if (isPlainObject(row)) return [indexOf(key), row]
    throw new Refusal(NOT_ROWS)
  })
}

function indexOf(text: string): number {
  if (/^(?:0|[1-9]\d*)$/.test(text) && Number(text) < MOST_ROWS) return Number(text)
  throw new Refusal('has a row whose index is not a number below 10,000')
}

/** The first step of `[0][sku]` or `.0.sku`, and the rest. */
function firstStep(text: string): [step: string, rest: string] | undefined {
  const match = /^(?:\[([^[\]]*)\]|\.([^[.]*))/.exec(text)
  return match ? [match[1] ?? match[2], text.slice(match[0].length)] : undefined
}

/** Rows from fields with names such as `lines[0][sku]`, or `profile[bio]` for a single row. */
function flatRows(body: Body, name: string, isList: boolean): [number | undefined, Body][] | undefined {
  const fields = !isForm(body)
    ? Object.entries(body)
    : Symbol.iterator in body
      ? (body as Iterable<[string, unknown]>)
      : []
  // All the indexes are checked before any row is built, so that an oversized form costs little.
  const own: [index: number | undefined, rest: string, value: unknown][] = []
  for (const [key, value] of fields) {
    if (!key.startsWith(name)) continue
    const steps = key.slice(name.length)
    const first = firstStep(steps)
    if (first) own.push(isList ? [indexOf(first[0]), first[1], value] : [undefined, steps, value])
  }
  if (own.length === 0) return undefined
  const rows = new Map<number | undefined, RowFields>()
  for (const [index, rest, value] of own) {
    const field = firstStep(rest)
    if (!field) throw new Refusal(NOT_ROWS)
    const row = rows.get(index) ?? new RowFields()
    const values = row.get(field.join('')) ?? []
    for (const each of Array.isArray(value) ? value : [value]) values.push(each)
    rows.set(index, row.set(field.join(''), values))
  }
  return [...rows].sort(([a = 0], [b = 0]) => a - b)
}
