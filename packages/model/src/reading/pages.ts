import { InvalidArgument, type Row } from '@joinery/database'
import { hashOf } from '../query/hash.ts'
import { type Query, queryWith } from '../query/query.ts'
import { isValueTerm, type Term } from '../sql/order.ts'
import { IN_SQL, settled } from '../sql/subquery.ts'
import { count } from './calculations.ts'
import { stretchOf, strictOrder } from './keyset.ts'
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
  const { rows, position, finish } = await readRows(query, (planner, given) => {
    const all = settled(planner, given)
    const terms = strictOrder(all)
    order = describeOrder(query, terms)
    const after = cursor === undefined ? undefined : readCursor(query, cursor, order, terms.length)
    return stretchOf(planner, query, all, after, { limit: size + 1, offset: undefined })
  })
  const next = rows.length > size ? writeCursor(position(rows[size - 1]), order) : null
  return { items: await finish(rows.slice(0, size)), next }
}

/** The page of that number, counted from 1, and how many rows there are in all. */
export async function pageNumbered(
  query: Query,
  size: number,
  page: number,
): Promise<{ items: unknown[]; total: number }> {
  const offset = Math.min((page - 1) * size, Number.MAX_SAFE_INTEGER)
  const items = (async () => readRecords(queryWith(query, { limit: size, offset: offset || undefined })))()
  const total = (async () => count(query))()
  await allSettled([items, total])
  return { items: await items, total: await total }
}

/** The same text in every process, so that a cursor outlives the one that made it. */
function describeOrder({ model }: Query, terms: readonly Term[]): string {
  const parts = terms.map((term) => {
    const { subject, unfit } = isValueTerm(term) ? term.value : { subject: 'The order', unfit: IN_SQL }
    if (!unfit) return [subject, term.descending, term.nulls]
    throw new InvalidArgument(
      `${subject} ${unfit}, so ${model.name}.paginate cannot make a cursor of it. Order by other columns, or pass page.`,
    )
  })
  return JSON.stringify([model.table, parts])
}

const CHECK_LENGTH = 7

// It notices damage. It is no signature: a cursor holds only values, and they are bound like any others.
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

function readCursor({ model }: Query, cursor: string, order: string, length: number): Row {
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
    if (values.length === length) return values
  } catch {
    // It is refused below, like any other damage.
  }
  throw new InvalidArgument(
    `${model.name}.paginate got a cursor that is damaged, or from another order. Pass the next of an earlier page, or none for the first.`,
    { property: 'after' },
  )
}
