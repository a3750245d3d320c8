import { type Awaitable, InvalidArgument, type Row, StatementInvalid } from '@joinery/database'
import { plainCodecOf } from '../mapping/type-codec.ts'
import { hashOf } from '../query/hash.ts'
import { type Query, queryWith } from '../query/query.ts'
import { isValueTerm, type Term, type ValueTerm } from '../sql/order.ts'
import { applyLimitInSubquery, IN_SQL } from '../sql/subquery.ts'
import type { NumberedPage } from '../types/values.ts'
import { count } from './calculations.ts'
import { type KeysetPage, keysetPageOf, mayHaveTwins, strictOrder } from './keyset.ts'
import { allSettled } from './preloads.ts'
import { readRecords } from './records.ts'
import { readRows } from './statement.ts'

/** The page that follows a cursor, and the cursor of the next one. */
export async function pageAfter(
  query: Query,
  size: number,
  cursor: string | undefined,
): Promise<{ items: unknown[]; next: string | null }> {
  let order = ''
  let after: Row | undefined
  const read = async (): Promise<KeysetPage> =>
    readRows(query, (builder, given) => {
      const all = applyLimitInSubquery(builder, given)
      const terms = strictOrder(all)
      order = describeOrder(query, terms)
      after =
        cursor === undefined
          ? undefined
          : readCursor(query, cursor, order, terms as ValueTerm[], mayHaveTwins(builder, all))
      return keysetPageOf(builder, query, all, after, { limit: size + 1, offset: undefined })
    })
  const { rows, position, finish } = await read().catch((error) => {
    // Only the database knows every value that a type refuses, such as an unknown label.
    const isOfValue = error instanceof StatementInvalid && query.model.engine.dialect.isAboutValue(error.cause)
    const isNamed = (value: unknown): boolean => (error.cause as Error).message.includes(`"${value}"`)
    throw isOfValue && after?.some(isNamed) ? damaged(query) : error
  })
  const next = rows.length > size ? writeCursor(position(size - 1), order) : null
  return { items: await finish(rows.slice(0, size)), next }
}

/** The page of that number, counted from 1, and how many rows there are in all. */
export function pageNumbered(query: Query, size: number, page: number): Promise<NumberedPage<unknown>> {
  // An offset, even of 0, rules out an approximate index, whose first page could overlap the second.
  const isByDistance = query.orders[0]?.value?.expression.is === 'distance'
  const offset = offsetOf(size, page) ?? (isByDistance ? 0 : undefined)
  return withTotal(
    () => readRecords(queryWith(query, { limit: size, offset })),
    () => count(query),
  )
}

export const offsetOf = (size: number, page: number): number | undefined =>
  Math.min((page - 1) * size, Number.MAX_SAFE_INTEGER) || undefined

/** Runs the two reads of a numbered page side by side. */
export async function withTotal(
  readItems: () => Awaitable<unknown[]>,
  readTotal: () => Awaitable<number>,
): Promise<NumberedPage<unknown>> {
  const items = (async () => readItems())()
  const total = (async () => readTotal())()
  await allSettled([items, total])
  return { items: await items, total: await total }
}

/** Describes the order in the same text in every process, so that a cursor outlives the process that made it. */
function describeOrder({ model }: Query, terms: readonly Term[]): string {
  const parts = terms.map((term) => {
    const { subject, whyNoCursor } = isValueTerm(term) ? term.value : { subject: 'The order', whyNoCursor: IN_SQL }
    if (!whyNoCursor) return [subject, term.descending, term.nulls]
    throw new InvalidArgument(
      `${subject} ${whyNoCursor}, so ${model.name}.paginate cannot make a cursor of it. Order by other columns, or pass page.`,
    )
  })
  return JSON.stringify([model.table, parts])
}

const CHECK_LENGTH = 7

// The checksum detects damage. It need not be a signature: a cursor holds only values, which are bound like any others.
const checkOf = (body: string, order: string): string =>
  hashOf(order + body)
    .toString(36)
    .padStart(CHECK_LENGTH, '0')

function writeCursor(values: Row, order: string): string {
  const items = values.map((value) => {
    if (value instanceof Uint8Array) return ['bytes', Buffer.from(value).toString('base64')]
    return typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))
      ? [typeof value, `${value}`]
      : value
  })
  const body = Buffer.from(JSON.stringify(items)).toString('base64url')
  return checkOf(body, order) + body
}

// PostgreSQL can store these values, though Joinery's casts refuse them.
const BEYOND_CASTS = /^(?:-?infinity|nan|\d{4}-.* bc|\d{5,6}-.*)$/i

/** Throws unless the value is one that a row could have had for this term. */
function checkStored(value: unknown, { value: { column } }: ValueTerm): void {
  const { info } = column
  const codec = plainCodecOf(column.codec)
  if (value === null || info.kind === 'other' || BEYOND_CASTS.test(`${value}`)) return
  // A boolean's decoder may take anything for false.
  if (info.kind === 'boolean' && !info.array) codec.cast(value)
  else codec.cast(codec.decode(value))
}

// A forged count of twins must not make a statement read without bounds.
const MOST_TWINS = 10_000

function readCursor(
  query: Query,
  cursor: string,
  order: string,
  terms: readonly ValueTerm[],
  countsTwins: boolean,
): Row {
  const body = cursor.slice(CHECK_LENGTH)
  const revive = (item: unknown): unknown => {
    if (typeof item !== 'object' || item === null) return item
    const [type, text] = item as string[]
    return type === 'bytes' ? Buffer.from(text, 'base64') : type === 'bigint' ? BigInt(text) : Number(text)
  }
  try {
    const values = cursor.startsWith(checkOf(body, order))
      ? JSON.parse(Buffer.from(body, 'base64url').toString()).map(revive)
      : []
    for (const [at, term] of terms.entries()) checkStored(values[at], term)
    const twins = values[terms.length]
    const isCounted = !countsTwins || (Number.isInteger(twins) && twins > 0 && twins <= MOST_TWINS)
    if (isCounted && values.length === terms.length + Number(countsTwins)) return values
  } catch {
    // A cursor that cannot be parsed is refused below, like any other damaged one.
  }
  throw damaged(query)
}

function damaged({ model }: Query): InvalidArgument {
  return new InvalidArgument(
    `${model.name}.paginate got a cursor that is damaged, or from another order. Pass the next of an earlier page, or none for the first.`,
    { property: 'after' },
  )
}
