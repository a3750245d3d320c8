import type { BoundStatement, Engine, Session } from '@joinery/database'
import { type Compilable, sql } from 'kysely'
import type { Mapping } from '../../mapping/mapping.ts'
import type { Table } from '../../mapping/table.ts'
import { hashOf } from '../../query/hash.ts'
import type { Sql } from '../../query/query.ts'
import { hasKey } from '../keys.ts'
import { compilable, type Predicate } from '../kysely.ts'
import { rowsOfEnd } from '../locked-rows.ts'
import { buildAll, keyOfAll, type Operand } from '../operand.ts'
import { updateStatement } from '../standard-writes.ts'
import type { Filter, SqlFragment, StatementBuilder } from '../statement-builder.ts'
import type { LinkEnd, Lock, Locks } from '../write-dialect.ts'

// Every call takes its locks in one order: rows, its owner's first, and then advisory locks by number. Rows come first
// because an UPDATE and `lock()` take them without asking here.

// A server has room for some thousands of advisory locks, so one transaction must not take one for every owner that it
// edits. The keys of a column are therefore in groups. A transaction locks a key, and shares the lock of its group. Past
// a number of keys it locks whole groups instead, and only then waits for calls that have no row in common with it.
const GROUPS_A_COLUMN = 1024
const MOST_KEYS = 500

/** What one transaction has locked so far. */
interface Held {
  readonly keys: Set<number>
  readonly sharedGroups: Set<number>
  hasOwner: boolean
}

const transactions = new WeakMap<Session, Held>()

function heldBy({ inTransaction, session }: Engine): Held {
  const transaction = inTransaction ? session?.root : undefined
  const held = (transaction && transactions.get(transaction)) ?? {
    keys: new Set(),
    sharedGroups: new Set(),
    hasOwner: false,
  }
  if (transaction) transactions.set(transaction, held)
  return held
}

export const POSTGRES_LOCKS: Locks = {
  statements(newBuilder, { view, statements }, locks) {
    const builder = newBuilder()
    const rows = lockRows(builder, locks)
    const advisory = lockNumbers(builder, locks)
    if (!rows && !advisory) return []
    const statement = builder.build(statements, `lock ${rows?.key} ${advisory?.key}`, { kind: 'write' }, () =>
      compilable(view.db.kysely, sql`select${advisory?.build() ?? sql``}${rows ? sql` where ${rows.build()}` : sql``}`),
    )
    if (view.engine.session?.isolation !== 'repeatable read') return [statement]
    return [
      statement,
      ...locks.flatMap((lock) => (lock.is === 'links' ? forceWriteConflict(newBuilder(), statements, lock) : [])),
    ]
  },
  condition: lockRows,
  forceWriteConflict,
}

/** The rows of some records, by their table and a condition. */
function rowsAt(builder: StatementBuilder, end: LinkEnd): { table: Table; operand: Operand; where: Filter } {
  const { table, operand, keys } = rowsOfEnd(builder, end)
  return { table, operand, where: hasKey(builder, operand, end.key, keys) }
}

function lockRows(builder: StatementBuilder, locks: readonly Lock[]): SqlFragment<Predicate> | undefined {
  const counts: SqlFragment<Sql>[] = []
  for (const lock of locks) {
    if (lock.is !== 'rows' || lock.values.length === 0 || !lock.key.table?.canLockRows) continue
    let isUpdate = lock.strength === 'update'
    if (lock.strength === 'owner') {
      // To wait for a second owner while holding the first would make a deadlock where there was none.
      const held = heldBy(builder.view.engine)
      isUpdate = !held.hasOwner
      held.hasOwner = true
    }
    // Only an update of a unique column locks a row against the foreign keys that point at it.
    if (!isUpdate && lock.key.table.uniqueColumns.every((name) => name === lock.key.info.name)) continue
    const { table, operand, where } = rowsAt(builder, lock)
    const strength = isUpdate ? 'no key update' : 'key share'
    const locked = (): Sql =>
      sql`select from ${sql.table(table.sqlName)} where ${where.build()} order by ${operand.build()} for ${sql.raw(strength)}`
    counts.push({ key: `${where.key} ${strength}`, build: () => sql`(select count(*) from (${locked()}) as locked)` })
  }
  return counts.length > 0
    ? { key: keyOfAll(counts), build: () => sql`${sql.join(buildAll(counts), sql` + `)} >= 0` }
    : undefined
}

/** The number of a value's lock, and that of its group's. */
function numbersOf(name: string, value: unknown, groups: number): { group: number; key: number } {
  const base = hashOf(name)
  // Spellings that a database may call equal share a lock.
  const text = `${value}`
    .trimEnd()
    .toLowerCase()
    .replace(/\.0+$|(\.\d*[1-9])0+$/, '$1')
  const number = /^\d{1,15}$/.test(text) ? Number(text) : hashOf(text)
  // Every key's number is above every group's, and below 2^53.
  return { group: base * GROUPS_A_COLUMN + (number % groups), key: 2 ** 50 + base * 2 ** 20 + number }
}

/** What follows SELECT to take the advisory locks. */
function lockNumbers(builder: StatementBuilder, locks: readonly Lock[]): SqlFragment<Sql> | undefined {
  const wanted = locks.flatMap((lock) => {
    if (lock.is === 'rows') return []
    // Long lists of new values would meet in every group, so all the values of one name are a single group.
    const [name, groups] =
      lock.is === 'values' ? [lock.name, 1] : [`${lock.column.table?.id} ${lock.column.info.name}`, GROUPS_A_COLUMN]
    return lock.values.map((value) => ({ is: lock.is, ...numbersOf(name, value, groups) }))
  })
  if (wanted.length === 0) return undefined
  const held = heldBy(builder.view.engine)
  if (held.keys.size + wanted.length <= MOST_KEYS) for (const { key } of wanted) held.keys.add(key)
  const [exclusive, shared] = [new Set<number>(), new Set<number>()]
  for (const { is, group, key } of wanted) {
    if (held.keys.has(key)) shared.add(group)
    // Two transactions that share the one group would each wait for the other to give it up, so they queue beside it.
    const isUpgrade = is === 'values' && held.sharedGroups.has(group)
    exclusive.add(held.keys.has(key) ? key : isUpgrade ? group + 1 : group)
  }
  for (const group of shared) held.sharedGroups.add(group)
  const all = [...new Set([...exclusive, ...shared])].sort((a, b) => a - b)
  const [numbers, areShared] = [all, all.map((number) => !exclusive.has(number))].map((list) =>
    builder.bindStored(list),
  )
  return {
    key: 'numbers',
    build: () =>
      sql` count(case when shared then pg_advisory_xact_lock_shared(number) else pg_advisory_xact_lock(number) end) from unnest(${builder.slot(numbers)}::bigint[], ${builder.slot(areShared)}::boolean[]) as locks(number, shared)`,
  }
}

/**
 * A transaction that keeps one snapshot would wait for a lock and then read the links as they were. Writing to a row
 * that its rival has written makes it fail as unserializable instead, so that it can be retried.
 */
function forceWriteConflict(
  builder: StatementBuilder,
  statements: Mapping['statements'],
  lock: LinkEnd,
): BoundStatement[] {
  const { key, values } = lock
  if (values.length === 0 || !key.table) return []
  const { table, operand, where } = rowsAt(builder, lock)
  const { name } = table.info.columns.find((column) => !column.autoIncrement && !column.generated) ?? key.info
  const update = (): Compilable =>
    updateStatement(builder.view.db.kysely, {
      table,
      identity: [operand.build()],
      values: [[name, sql.id(name)]],
      where: [where.build()],
      returning: [],
    })
  return [builder.build(statements, `conflict ${where.key}`, { kind: 'write' }, update)]
}
