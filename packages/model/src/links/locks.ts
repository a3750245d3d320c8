import type { BoundStatement, Session } from '@joinery/database'
import { type Compilable, sql } from 'kysely'
import type { Mapping } from '../mapping/mapping.ts'
import { type Column, Table } from '../mapping/table.ts'
import { hashOf } from '../query/hash.ts'
import { builderFor } from '../sql/builder-for.ts'
import { dialectOf } from '../sql/dialect.ts'
import { hasKey } from '../sql/keys.ts'
import { source } from '../sql/kysely.ts'
import { columnIn } from '../sql/operand.ts'
import { lockNumbers } from '../writing/advisory-locks.ts'

// A server has room for some thousands of these locks, so one transaction must not take one for every owner that it
// edits. The keys of a column are therefore in groups. A transaction locks a key, and shares the lock of its group. Past
// a number of keys it locks whole groups instead, and only then waits for calls that have no row in common with it.
const GROUPS_A_COLUMN = 1024
const MOST_KEYS = 500

/** The links of some records at one end of a path. */
export interface End {
  /** The link's column for that end, and the one that it points at. */
  readonly column: Column
  readonly key: Column
  readonly values: readonly unknown[]
}

interface KeyLock {
  readonly group: number
  readonly key: number
}

function locksOf({ column, values }: End): KeyLock[] {
  const base = hashOf(`${column.table?.id} ${column.info.name}`)
  return values.map((value) => {
    // Spellings that a database may call equal share a lock.
    const text = `${value}`
      .trimEnd()
      .toLowerCase()
      .replace(/\.0+$|(\.\d*[1-9])0+$/, '$1')
    const number = /^\d{1,15}$/.test(text) ? Number(text) : hashOf(text)
    // Every key's number is above every group's, and below 2^53.
    return { group: base * GROUPS_A_COLUMN + (number % GROUPS_A_COLUMN), key: 2 ** 50 + base * 2 ** 20 + number }
  })
}

const lockedKeys = new WeakMap<Session, Set<number>>()

/** Locks the links of these ends until the transaction ends. */
export function lockEnds(mapping: Mapping, ends: readonly End[]): BoundStatement[] {
  if (!dialectOf(mapping.view).lockNumbers) return []
  const { engine } = mapping.view
  const transaction = engine.inTransaction ? engine.session?.root : undefined
  const held = (transaction && lockedKeys.get(transaction)) ?? new Set<number>()
  if (transaction) lockedKeys.set(transaction, held)
  const wanted = ends.flatMap(locksOf)
  if (held.size + wanted.length <= MOST_KEYS) for (const { key } of wanted) held.add(key)
  const locks = lockNumbers(
    mapping,
    wanted.map(({ group, key }) => (held.has(key) ? key : group)),
    wanted.filter(({ key }) => held.has(key)).map(({ group }) => group),
  )
  const keepsSnapshot = engine.session?.isolation === 'repeatable read'
  return keepsSnapshot ? [...locks, ...ends.flatMap((end) => forceWriteConflict(mapping, end))] : locks
}

/**
 * A transaction that keeps one snapshot would wait for a lock and then read the links as they were. Writing to a row
 * that its rival has written makes it fail as unserializable instead, so that it can be retried.
 */
function forceWriteConflict({ view, statements }: Mapping, { key, values }: End): BoundStatement[] {
  if (values.length === 0 || !key.table) return []
  const table = new Table(view.engine, key.table.name, key.table)
  const builder = builderFor(view)
  const where = hasKey(
    builder,
    columnIn(table.alias, key, key.info.name),
    key,
    values.map((value) => key.codec.cast(value)),
  )
  const { name } = table.info.columns.find((column) => !column.autoIncrement && !column.generated) ?? key.info
  const update = (): Compilable =>
    view.db.kysely
      .updateTable(source(table))
      .set({ [name]: sql.id(name) })
      .where(where.build())
  return [builder.build(statements, `touch ${table.name} ${where.key}`, { kind: 'write' }, update)]
}
