import { StatementInvalid, show } from '@joinery/database'
import { readTable } from './show-create.ts'
import { quote, quoteAll } from './sql-text.ts'
import type { TableEditor } from './table-editor.ts'
import { dependentViews, readViews } from './views.ts'

interface IncomingKey {
  name: string
  table: string
  toTable: string
}

/** CASCADE does nothing on MySQL, so the foreign keys and views that need the tables are found and dropped here. */
export async function dropTables(
  editor: TableEditor,
  all: readonly string[],
  { cascade }: { cascade: boolean },
): Promise<void> {
  const { db } = editor
  const [temporary, tables]: string[][] = [[], []]
  for (const table of all) ((await readTable(db, table))?.temporary ? temporary : tables).push(table)

  const incoming = await db.query<IncomingKey>(`
    select constraint_name as name, table_name as \`table\`, referenced_table_name as toTable
    from information_schema.referential_constraints where constraint_schema = database() and unique_constraint_schema = database()`)
  const keys = incoming.filter(({ table, toTable }) => tables.includes(toTable) && table !== toTable)
  const outside = keys.filter(({ table }) => !tables.includes(table))
  const views = dependentViews(await readViews(db), tables)
  if (!cascade && outside.length + views.length > 0) {
    const user = outside[0]
      ? `foreign key ${show(outside[0].name)} of ${show(outside[0].table)}`
      : `view ${show(views[0])}`
    throw new StatementInvalid(
      `Cannot drop ${tables.map(show).join(', ')}: the ${user} depends on it. Drop or change that first, or pass force: 'cascade'.`,
    )
  }

  for (const { name, table } of outside) {
    await editor.alterAlone(table, (alteration) => {
      alteration.foreignKeys = alteration.foreignKeys.filter((key) => key.name !== name)
    })
  }
  for (const view of views) await editor.send(`DROP VIEW ${quote(view)}`)
  if (temporary.length > 0) await editor.send(`DROP TEMPORARY TABLE ${quoteAll(temporary)}`)
  // MariaDB drops the tables one by one, and would refuse one that a later one points at.
  const options = keys.length > outside.length ? ({ withoutForeignKeyChecks: true } as const) : {}
  if (tables.length > 0) await editor.send(`DROP TABLE ${quoteAll(tables)}`, options)
}
