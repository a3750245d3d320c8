import { checkOptions, InvalidArgument, isPlainObject, show } from '@joinery/database'
import type { Definition, Field } from '../declarations/definition.ts'
import type { Expression, Selected } from '../query/computed.ts'
import { hasLimitOrOffset, type Query } from '../query/query.ts'
import { pageAfter, pageNumbered } from '../reading/pages.ts'
import { expressionOf, type Makers } from './narrowing.ts'

/** All the columns that are not hidden. */
export function shownFields(model: Definition, call: string): Field[] {
  const fields = [...model.columns.values()]
  if (model.Class.prototype.toJSON === model.base.toJSON || fields.some(({ hidden }) => hidden))
    return fields.filter(({ hidden }) => !hidden)
  throw new InvalidArgument(
    `${call} would give columns that ${model.name}'s own toJSON may leave out. Name the columns in a select, or mark the secret ones with @column({ hidden: true }).`,
  )
}

/** The arguments of `select`, `omit` and `group`: names of columns, and then perhaps a callback. */
export function readSelected(
  model: Definition,
  args: readonly unknown[],
  call: 'select' | 'omit' | 'group',
  makers: Makers,
): Selected {
  const last = args.at(-1)
  const more = typeof last === 'function' ? last : undefined
  const given: Field[] = []
  for (const name of more ? args.slice(0, -1) : args) {
    if (name === '*' && call === 'select') given.push(...shownFields(model, "select('*')"))
    else given.push(model.field(name, call))
  }
  const fields = call === 'omit' ? shownFields(model, call).filter((field) => !given.includes(field)) : given
  const row = { model }
  const names: string[] = []
  const expressions: Expression[] = []
  const take = (name: string, expression: Expression): void => {
    const at = names.indexOf(name)
    expressions[at < 0 ? names.push(name) - 1 : at] = expression
  }
  for (const field of fields) take(field.name, { is: 'column', row, field })
  if (more) for (const [name, expression] of readExpressions(more(makers.row(row)), call)) take(name, expression)
  if (names.length === 0) throw new InvalidArgument(`${model.name}.${call} got no column. Name one or more.`)
  return { row, names, expressions }
}

export function readExpressions(result: unknown, call: string): [string, Expression][] {
  if (!isPlainObject(result)) {
    throw new InvalidArgument(
      `${call}'s callback gave no object of values. Put the object in parentheses: (row) => ({ … }).`,
    )
  }
  return Object.keys(result).map((name) => [name, expressionOf(result[name], call, name)])
}

const DEFAULT_MAX_SIZE = 1000

const isBlank = (value: unknown): boolean =>
  value === undefined || value === null || (typeof value === 'string' && value.trim() === '')

/** The size and the number of a page, from the options of `paginate`. The number is 1 if there is none. */
export function readPage(subject: string, options: object, isLimited: boolean): [size: number, page: number] {
  const { size, page, maxSize = DEFAULT_MAX_SIZE } = options as Record<string, unknown>
  const counted = (property: string, given: unknown, most: number): number => {
    const count = typeof given === 'string' && /^\d+$/.test(given.trim()) ? Number(given) : given
    if (Number.isSafeInteger(count) && (count as number) >= 1 && (count as number) <= most) return count as number
    const range = most === Infinity ? '1 or more' : `from 1 to ${most}`
    throw new InvalidArgument(`${subject} got ${show(given)} for ${property}. Pass a whole number, ${range}.`, {
      property,
    })
  }
  const count = counted('size', size, counted('maxSize', maxSize, Infinity))
  if (isLimited)
    throw new InvalidArgument(`${subject} sets the limit and the offset itself. Remove those of the query.`)
  return [count, isBlank(page) ? 1 : counted('page', page, Infinity)]
}

export function paginate(query: Query, options: unknown): Promise<unknown> {
  const subject = `${query.model.name}.paginate`
  checkOptions(subject, options ?? null, ['size', 'after', 'page', 'maxSize'])
  const [size, page] = readPage(subject, options as object, hasLimitOrOffset(query))
  const { after } = options as { after?: unknown }
  if (Object.hasOwn(options as object, 'page')) {
    if (!isBlank(after)) throw new InvalidArgument(`${subject} got both page and after. Pass one of them.`)
    return pageNumbered(query, size, page)
  }
  // Anything but text is refused as a damaged cursor.
  return pageAfter(query, size, isBlank(after) ? undefined : typeof after === 'string' ? after : '')
}
