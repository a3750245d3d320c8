import { mentions } from '../diff/mentions.ts'
import { sqlCode } from '../source/code.ts'
import { indexCall } from '../structure/commands-for.ts'
import type { IndexStructure, TableStructure } from '../structure/structure.ts'
import type { ForeignKeyDescription } from '../vocabulary/descriptions.ts'
import { m } from './advice.ts'
import type { MigrationState } from './migration-state.ts'

// The commands that remove a column or a table, with all that stands in the way, and all that a rollback needs.

function removeForeignKeyCode(table: string, key: ForeignKeyDescription): string {
  const { toTable, columns, toColumns, name, onDelete, onUpdate, deferrable } = key
  const [column, primaryKey] = columns.length === 1 ? [columns[0], toColumns[0]] : [columns, toColumns]
  return m('removeForeignKey', table, toTable, {
    column,
    primaryKey,
    name,
    onDelete,
    onUpdate,
    deferrable: deferrable || undefined,
  })
}

export function dropTableCode(table: string, state: MigrationState): string[] {
  const others = state.foreignKeysTo(table).filter(({ isOwn }) => !isOwn)
  return [...others.map(({ from, key }) => removeForeignKeyCode(from, key)), m('dropTable', table)]
}

export function removeColumnCode(table: string, column: string, state: MigrationState): string[] {
  const [structure, old] = [state.table(table), state.column(table, column)]
  if (!structure || !old) return [m('removeColumn', table, column)]
  const { type, ...sizes } = old.typeOptions
  const value = old.default === null ? undefined : (old.defaultValue ?? sqlCode(old.default))
  const options = { ...sizes, null: old.null ? undefined : false, collation: old.collation, comment: old.comment }
  // A generated column can only use the generated columns before it, so the search ends.
  const candidates = structure.columns.slice(old.as === undefined ? 0 : structure.columns.indexOf(old) + 1)
  const lines = [
    ...candidates.filter(({ as }) => uses(as, column)).flatMap(({ name }) => removeColumnCode(table, name, state)),
    ...state
      .foreignKeysTo(table)
      .filter(({ key }) => key.toColumns.includes(column))
      .map(({ from, key }) => removeForeignKeyCode(from, key)),
    ...structure.foreignKeys
      .filter((key) => key.columns.includes(column))
      .map((key) => removeForeignKeyCode(table, key)),
    ...removeConstraintsCode(table, column, structure),
    ...structure.indexes
      .filter((index) => index.keys && isIndexOn(index, column, structure))
      .map((index) => m('removeIndex', table, ...indexCall(structure, index).args)),
    old.as === undefined
      ? m('removeColumn', table, column, type, { ...options, default: old.serial ? undefined : value })
      : m('removeColumn', table, column, 'virtual', { type, as: old.as, stored: old.stored || undefined, ...options }),
  ]
  return [...new Set(lines)]
}

/** Whether an expression uses the column, and does not only have its name in a string, a function or a cast. */
const uses = (expression: string | undefined, column: string): boolean =>
  mentions(
    expression?.replace(/("[^"]*"|`[^`]*`)|'[^']*'|\w+\(|::\w+/g, (_, name) => name || ' '),
    [column],
  )

function isIndexOn({ columns, include, where }: IndexStructure, column: string, table: TableStructure): boolean {
  const expressions = columns.filter((key) => !table.columns.some(({ name }) => name === key))
  return [...columns, ...include].includes(column) || [...expressions, where].some((each) => uses(each, column))
}

function removeConstraintsCode(
  table: string,
  column: string,
  { checks, uniques, exclusions }: TableStructure,
): string[] {
  return [
    ...checks
      .filter(({ expression }) => uses(expression, column))
      .map(({ expression, name, validated }) =>
        m('removeCheckConstraint', table, expression, { name, validate: validated ? undefined : false }),
      ),
    ...uniques
      .filter(({ columns }) => columns.includes(column))
      .map(({ columns, name, deferrable, nullsNotDistinct }) =>
        m('removeUniqueConstraint', table, columns, {
          name,
          deferrable: deferrable || undefined,
          nullsNotDistinct: nullsNotDistinct || undefined,
        }),
      ),
    ...exclusions
      .filter(({ expression, where }) => uses(expression, column) || uses(where, column))
      .map(({ expression, deferrable, ...options }) =>
        m('removeExclusionConstraint', table, expression, { ...options, deferrable: deferrable || undefined }),
      ),
  ]
}
