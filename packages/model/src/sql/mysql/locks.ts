import { createHash } from 'node:crypto'
import type { BoundStatement } from '@joinery/database'
import { sql } from 'kysely'
import { compareKeys } from '../../mapping/key-values.ts'
import type { Mapping } from '../../mapping/mapping.ts'
import type { Sql } from '../../query/query.ts'
import { foldedText } from '../folded-text.ts'
import { hasKey, keyList } from '../keys.ts'
import { compilable, type Predicate } from '../kysely.ts'
import { hasForeignKey, rowsOfEnd } from '../locked-rows.ts'
import { buildAll, keyOfAll } from '../operand.ts'
import type { SqlFragment, StatementBuilder } from '../statement-builder.ts'
import type { LinkEnd, Lock, Locks } from '../write-dialect.ts'
import { checkSnapshot } from './snapshot.ts'

// A record's links are locked by its row. A named lock would do too, but the server does not notice a deadlock between
// one of those and a row lock, which a callback that updates the owner would soon make. Named locks are therefore only
// for values that have no row, and for rows that cannot be locked.

// MariaDB looks through all of a connection's named locks to take another.
const MOST_NAMES = 2000

export const MYSQL_LOCKS: Locks = {
  statements(newBuilder, mapping, locks) {
    const builder = newBuilder()
    const rows = lockRows(builder, locks)
    const statement =
      rows &&
      builder.build(mapping.statements, `lock ${rows.key}`, { kind: 'write' }, () =>
        compilable(mapping.view.db.kysely, sql`select ${rows.build()}`),
      )
    return [...(statement ? [statement] : []), ...lockNames(newBuilder(), mapping, locks)]
  },
  // Outside a transaction, the driver runs a statement again after a deadlock, and its foreign keys take these locks.
  condition: (builder, locks) =>
    builder.view.engine.inTransaction || !locks.every(isReference) ? lockRows(builder, locks) : undefined,
  async checkReads(newBuilder, mapping, locks) {
    if (mapping.view.engine.session?.isolation !== 'repeatable read') return
    for (const lock of locks)
      if (lock.is === 'links' && lock.values.length > 0) await checkSnapshot(newBuilder(), mapping, lock)
  },
  retriesDeadlocks: true,
}

const isReference = (lock: Lock): boolean => lock.is === 'rows' && lock.strength === 'reference'

/** For each end in the order of its first lock, the rows to lock, and whether to keep out other readers that lock. */
function rowLocks(locks: readonly Lock[]): (LinkEnd & { isExclusive: boolean })[] {
  const ends = locks.filter((lock) => lock.is !== 'values').filter(({ values }) => values.length > 0)
  return ends.flatMap((lock) => {
    const same = ends.filter(({ column, key }) => column === lock.column && key === lock.key)
    const { table } = lock.key
    if (same[0] !== lock || !table || table.isView || table.isTransactional === false) return []
    // To share a lock first and then want it alone is the shortest way to a deadlock.
    const isWanted = !same.every(isReference)
    if (!isWanted && !hasForeignKey(lock)) return []
    return [{ ...lock, values: same.flatMap(({ values }) => values), isExclusive: isWanted && table.canLockRows }]
  })
}

function lockRows(builder: StatementBuilder, locks: readonly Lock[]): SqlFragment<Predicate> | undefined {
  const counts = rowLocks(locks).map((lock): SqlFragment<Sql> => {
    const { table, operand, keys: given } = rowsOfEnd(builder, lock)
    const keys = [...new Set(given)].sort(compareKeys)
    const mode = sql.raw(lock.isExclusive ? 'for update' : 'lock in share mode')
    if (keys.length === 1) {
      const where = hasKey(builder, operand, lock.key, keys)
      return {
        key: `${where.key} ${lock.isExclusive}`,
        build: () => sql`(select count(*) from ${sql.table(table.sqlName)} where ${where.build()} ${mode})`,
      }
    }
    // The list comes first, so that the rows are locked in its order, and no scan waits for any other row.
    const list = keyList(builder, operand, lock.key, keys).table
    return {
      key: `${operand.key} list ${lock.isExclusive}`,
      build: () =>
        sql`(select count(*) from ${list.source()} straight_join ${sql.table(table.sqlName)} on ${list.on()} ${mode})`,
    }
  })
  return counts.length > 0
    ? { key: keyOfAll(counts), build: () => sql`${sql.join(buildAll(counts), sql` + `)} >= 0` }
    : undefined
}

/** Names are shared by the whole server, and have 64 characters at most. Spellings that may be equal share one. */
function nameOf(subject: string, value: unknown): string {
  const text = foldedText(`${value}`).replace(/\.0+$|(\.\d*[1-9])0+$/, '$1')
  return `joinery ${createHash('sha1').update(`${subject} ${text}`).digest('hex')}`
}

function lockNames(builder: StatementBuilder, { view, statements }: Mapping, locks: readonly Lock[]): BoundStatement[] {
  const links = locks.flatMap((lock) =>
    lock.is === 'links' && !lock.key.table?.canLockRows
      ? lock.values.map((value) => nameOf(`${lock.column.table?.id} ${lock.column.info.name}`, value))
      : [],
  )
  const values = locks.filter((lock) => lock.is === 'values')
  const isLong = values.reduce((count, lock) => count + lock.values.length, 0) > MOST_NAMES
  const names = new Set([
    ...links,
    ...values.flatMap(({ name, values }) => (isLong ? nameOf(name, '') : values.map((value) => nameOf(name, value)))),
  ])
  if (names.size === 0) return []
  const list = builder.bindStored([...names].sort())
  const rows = (): Sql =>
    sql`json_table(${builder.slot(list)}, '$[*]' columns (name varchar(64) character set ascii path '$')) as names`
  const { statement, parameters } = builder.build(statements, 'lock names', { kind: 'write' }, () =>
    compilable(view.db.kysely, sql`select name, get_lock(name, @@innodb_lock_wait_timeout) from ${rows()}`),
  )
  return [{ statement: { ...statement, takesLocks: true }, parameters }]
}
