import { NotNullViolation } from '@joinery/database'
import type { ColumnDefinition } from '../definition/parts.ts'
import type { Alteration } from './alteration.ts'
import type { ColumnSource } from './column-source.ts'
import { primaryKeyOn, usesColumn } from './index-source.ts'
import { columnSubject, matchKey, newColumn } from './new-column.ts'
import { productOf } from './server-facts.ts'
import { readTable } from './show-create.ts'
import { mentions, parenthesize, quote, quoteTable, sameName, withColumnRenamed } from './sql-text.ts'
import { tokenize } from './sql-tokens.ts'
import type { TableEditor } from './table-editor.ts'
import { refuseViewsOf } from './views.ts'

// Adding, removing and renaming columns, with the results that PostgreSQL gives.

/** MySQL refuses to fill a new column from these, because a replica would get other values. */
const UNREPEATABLE = /^(uuid(_short)?|rand|random_bytes|sysdate|(current_|session_|system_)?user|version)$/

export async function addColumn(editor: TableEditor, table: string, definition: ColumnDefinition): Promise<void> {
  const { db } = editor
  const { name, options, pointsAt } = definition
  const product = await productOf(db)
  const target = pointsAt && (await readTable(db, pointsAt.table))
  const column = matchKey(newColumn(db, table, definition, product), definition, target)
  const addKey = (alteration: Alteration): unknown =>
    options.primaryKey && alteration.indexes.push(primaryKeyOn([name]))

  // The server would give the rows that are there 0 or ''.
  const needsValue = !column.nullable && column.default === undefined && !column.autoIncrement && !column.as
  if (needsValue && (await editor.hasRow(table))) {
    throw new NotNullViolation(
      `${columnSubject(table, name)} cannot be NOT NULL, because the rows that are there have no value for it. Give it a default.`,
    )
  }
  if (product === 'mariadb' || !tokenize(column.default ?? '').some(({ word }) => UNREPEATABLE.test(word))) {
    return editor.alter(table, (alteration) => {
      alteration.addColumn(column, options)
      addKey(alteration)
    })
  }
  const undo = [`ALTER TABLE ${quoteTable(table)} DROP COLUMN ${quote(name)}`]
  const empty: ColumnSource = { ...column, nullable: true, default: undefined }
  await editor.alterAlone(table, (alteration) => alteration.addColumn(empty, options), { undo })
  await editor.alterAlone(table, (alteration) => alteration.modify(name, { default: column.default }), { undo: [] })
  await editor.fillNulls(table, name, parenthesize(`${column.default}`), { undo: [] })
  if (column.nullable) return
  const require = (alteration: Alteration): void => {
    alteration.modify(name, { nullable: false })
    addKey(alteration)
  }
  await editor.alterAlone(table, require, { undo: [] })
}

/** The indexes and constraints that use a column go with it. The servers would narrow an index, or refuse. */
export async function removeColumns(editor: TableEditor, table: string, names: readonly string[]): Promise<void> {
  await refuseViewsOf(editor.db, table, names)
  await editor.alter(table, (alteration) => {
    for (const name of names) {
      alteration.indexes = alteration.indexes.filter((index) => !usesColumn(index, name))
      alteration.foreignKeys = alteration.foreignKeys.filter((key) => !key.columns.some((each) => sameName(each, name)))
      alteration.checks = alteration.checks.filter((check) => !mentions(check.expression, name))
      alteration.add(`DROP COLUMN ${quote(name)}`)
    }
  })
}

export async function renameColumn(editor: TableEditor, table: string, name: string, to: string): Promise<void> {
  await refuseViewsOf(editor.db, table, [name])
  await editor.alterAlone(table, (alteration) => {
    alteration.add(`RENAME COLUMN ${quote(name)} TO ${quote(to)}`)
    if (alteration.product === 'mysql') renameInExpressions(alteration, name, to)
  })
}

/** MariaDB follows a rename into expressions. MySQL refuses it, unless they are restated in the same statement. */
function renameInExpressions(alteration: Alteration, name: string, to: string): void {
  const renamed = (sql: string): string => withColumnRenamed(sql, name, to)
  alteration.checks = alteration.checks.map((check) =>
    mentions(check.expression, name) ? { ...check, expression: renamed(check.expression) } : check,
  )
  alteration.indexes = alteration.indexes.map((index) => {
    const { where, parts } = index
    if (!mentions(where, name) && !parts.some((part) => part.expression && mentions(part.text, name))) return index
    return {
      ...index,
      where: where && renamed(where),
      parts: parts.map((part) => ({
        ...part,
        text: part.expression ? renamed(part.text) : sameName(part.text, name) ? to : part.text,
      })),
    }
  })
  for (const column of alteration.source.columns) {
    if (column.as && mentions(column.as, name)) alteration.modify(column.name, { as: renamed(column.as) })
    else if (column.default && mentions(column.default, name))
      alteration.modify(column.name, { default: renamed(column.default) })
  }
}

/** Refuses NOT NULL for a column that holds a null, which the server would turn into the time or the next number. */
export async function refuseNulls(
  editor: TableEditor,
  table: string,
  name: string,
  value = quote(name),
): Promise<void> {
  if (!(await editor.hasRow(table, `${parenthesize(value)} is null`))) return
  throw new NotNullViolation(
    `${columnSubject(table, name)} cannot be NOT NULL, because it holds nulls. Fill them first, as changeColumnNull does when given a value.`,
  )
}
