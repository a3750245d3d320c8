import type { BoundStatement, Session, TableFacts } from '@joinery/database'
import { type Compilable, sql } from 'kysely'
import { keyIn } from '../../mapping/key-values.ts'
import type { Mapping } from '../../mapping/mapping.ts'
import { type Column, Table } from '../../mapping/table.ts'
import { hashOf } from '../../query/hash.ts'
import type { Sql } from '../../query/query.ts'
import { hasKey } from '../keys.ts'
import { compilable, type Predicate } from '../kysely.ts'
import { buildAll, columnIn, keyOfAll, type Operand } from '../operand.ts'
import { updateStatement } from '../standard-writes.ts'
import type { Filter, SqlFragment, StatementBuilder } from '../statement-builder.ts'
import type { Lock, Locks } from '../write-dialect.ts'

// Every call takes its locks in one order: rows that it only refers to, then rows that it edits the links of, by table
// and key, then advisory locks by number. Rows come first because an UPDATE and `lock()` take them without asking here.

type RecordLock = Lock & { is: 'records' }

// A server has room for some thousands of advisory locks, so one transaction must not take one for every owner that it
// edits. The keys of a column are therefore in groups. A transaction locks a key, and shares the lock of its group. Past
// a number of keys it locks whole groups instead, and only then waits for calls that have no row in common with it.
const GROUPS_A_COLUMN = 1024
const MOST_KEYS = 500

const lockedKeys = new WeakMap<Session, Set<number>>()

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
    const ofLinks = locks.filter((lock): lock is RecordLock => lock.is === 'records' && lock.mode === 'links')
    return [statement, ...ofLinks.flatMap((lock) => forceWriteConflict(newBuilder(), statements, lock))]
  },
  condition: lockRows,
}

/** The rows of a lock, by their table and a condition. */
function rowsOfLock(
  builder: StatementBuilder,
  key: Column,
  locks: readonly RecordLock[],
): { table: Table; operand: Operand; where: Filter } {
  const info = key.table as TableFacts
  const table = new Table(builder.view.engine, info.name, info)
  const operand = columnIn(table.alias, key, JSON.stringify([table.name, key.info.name]))
  const keys = locks.flatMap(({ column, values }) => values.map((value) => keyIn(key, column, key, value)))
  return {
    table,
    operand,
    where: hasKey(
      builder,
      operand,
      key,
      keys.filter((each) => each !== null),
    ),
  }
}

function needsRowLock({ key: { table, info }, values, mode }: RecordLock): boolean {
  // Only an update of a unique column locks a row against the foreign keys that point at it.
  const matters = mode !== 'reference' || table?.uniqueColumns.some((name) => name !== info.name)
  return values.length > 0 && table?.canLockRows === true && matters === true
}

function lockRows(builder: StatementBuilder, locks: readonly Lock[]): SqlFragment<Predicate> | undefined {
  const groups = new Map<string, RecordLock[]>()
  for (const lock of locks) {
    if (lock.is !== 'records' || !needsRowLock(lock)) continue
    const name = `${lock.mode === 'reference' ? 0 : 1} ${lock.key.table?.id} ${lock.key.info.name}`
    groups.set(name, [...(groups.get(name) ?? []), lock])
  }
  if (groups.size === 0) return undefined
  const counts = [...groups.keys()].sort().map((name): SqlFragment<Sql> => {
    const group = groups.get(name) as RecordLock[]
    const { table, operand, where } = rowsOfLock(builder, group[0].key, group)
    const strength = group[0].mode === 'reference' ? 'key share' : 'no key update'
    const locked = (): Sql =>
      sql`select from ${sql.table(table.name)} where ${where.build()} order by ${operand.build()} for ${sql.raw(strength)}`
    return { key: `${where.key} ${strength}`, build: () => sql`(select count(*) from (${locked()}) as locked)` }
  })
  return { key: keyOfAll(counts), build: () => sql`${sql.join(buildAll(counts), sql` + `)} >= 0` }
}

function numbersOf(lock: Lock): { group: number; key: number }[] {
  if (lock.is === 'records' && lock.mode !== 'links') return []
  const base = hashOf(lock.is === 'values' ? lock.name : `${lock.column.table?.id} ${lock.column.info.name}`)
  return lock.values.map((value) => {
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

/** What follows SELECT to take the advisory locks. Unlike a row's lock, they need no right on any table. */
function lockNumbers(builder: StatementBuilder, locks: readonly Lock[]): SqlFragment<Sql> | undefined {
  const wanted = locks.flatMap(numbersOf)
  if (wanted.length === 0) return undefined
  const { engine } = builder.view
  const transaction = engine.inTransaction ? engine.session?.root : undefined
  const held = (transaction && lockedKeys.get(transaction)) ?? new Set<number>()
  if (transaction) lockedKeys.set(transaction, held)
  if (held.size + wanted.length <= MOST_KEYS) for (const { key } of wanted) held.add(key)
  const exclusive = new Set(wanted.map(({ group, key }) => (held.has(key) ? key : group)))
  const all = [...new Set([...exclusive, ...wanted.map(({ group }) => group)])].sort((a, b) => a - b)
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
  lock: RecordLock,
): BoundStatement[] {
  const { key, values } = lock
  if (values.length === 0 || !key.table) return []
  const { table, where } = rowsOfLock(builder, key, [lock])
  const { name } = table.info.columns.find((column) => !column.autoIncrement && !column.generated) ?? key.info
  const update = (): Compilable =>
    updateStatement(builder.view.db.kysely, {
      table,
      values: [[name, sql.id(name)]],
      where: [where.build()],
      returning: [],
    })
  return [builder.build(statements, `conflict ${where.key}`, { kind: 'write' }, update)]
}
