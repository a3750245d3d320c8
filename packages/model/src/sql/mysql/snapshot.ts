import { StatementInvalid, type TableFacts } from '@joinery/database'
import { sql } from 'kysely'
import type { Mapping } from '../../mapping/mapping.ts'
import { Table } from '../../mapping/table.ts'
import type { Sql } from '../../query/query.ts'
import { hasKey } from '../keys.ts'
import { compilable } from '../kysely.ts'
import { columnIn } from '../operand.ts'
import type { StatementBuilder } from '../statement-builder.ts'
import type { LinkEnd } from '../write-dialect.ts'

// At REPEATABLE READ, a transaction that has waited for a lock goes on reading the links as they were, and the server
// lets it write on that ground. Only a locking read sees them as they are, so the two reads are compared.

/** The server's own number for a row that has changed since the transaction's snapshot. */
const RECORD_CHANGED = 1020

/** Throws, as a deadlock would, unless the transaction sees the links of these records as they are now. */
export async function checkSnapshot(
  builder: StatementBuilder,
  { view, statements }: Mapping,
  { column, key, values }: LinkEnd,
): Promise<void> {
  const info = column.table as TableFacts
  const { name, sqlName, alias } = new Table(view.engine, info.name, info)
  const where = hasKey(builder, columnIn(alias, column, JSON.stringify([name, column.info.name])), key, values)
  const digest = (locking: Sql): Sql => {
    const parts = info.columns.map((each) => sql`ifnull(crc32(cast(${sql.id(alias, each.name)} as binary)), '-')`)
    return sql`(select sum(crc32(concat_ws(',', ${sql.join(parts)})) + 1) from ${sql.table(sqlName)} where ${where.build()}${locking})`
  }
  const { statement, parameters } = builder.build(statements, `snapshot ${where.key}`, { kind: 'write' }, () =>
    compilable(view.db.kysely, sql`select ${digest(sql``)} <=> ${digest(sql` lock in share mode`)}`),
  )
  const { rows } = await view.engine.execute(statement, parameters)
  if (rows[0][0]) return
  const message = `Another transaction has changed these links in "${name}" since this one began to read`
  throw new StatementInvalid(
    `${message}. Run the transaction again; db.transaction(fn, { retries: 3 }) does so by itself.`,
    {
      cause: Object.assign(new Error(message), { errno: RECORD_CHANGED, sqlState: 'HY000' }),
      code: `${RECORD_CHANGED}`,
    },
  )
}
