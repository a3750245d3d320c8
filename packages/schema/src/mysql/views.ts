import { type Database, StatementInvalid, show } from '@joinery/database'
import { silentQuery } from '../ddl/silent-query.ts'
import { ENUM_VIEW_PREFIX } from './enum-view.ts'
import { quote, sameName } from './sql-text.ts'
import { tokenize } from './sql-tokens.ts'

// The servers let a table or column be dropped or renamed under a view, which then fails whenever it is read.

export interface View {
  readonly name: string
  readonly database: string
  /** The tokens of the view's query, in which the server has written each table with its database. */
  readonly words: readonly string[]
}

export async function readViews(db: Database): Promise<View[]> {
  const rows = await silentQuery<{ name: string; database: string; query: string }>(
    db,
    'select table_name as name, table_schema as `database`, view_definition as query from information_schema.views where table_schema = database()',
  )
  return rows
    .filter(({ name }) => !name.startsWith(ENUM_VIEW_PREFIX))
    .map(({ query, ...view }) => ({ ...view, words: tokenize(query).map(({ text }) => text) }))
    .sort((one, other) => (one.name < other.name ? -1 : 1))
}

/** The names by which a view's query knows a table: its own, and its aliases. Empty if the view does not read it. */
function namesFor({ database, words }: View, table: string): string[] {
  return words.flatMap((word, at) => {
    if (word !== quote(table) || words[at - 1] !== '.' || words[at - 2] !== quote(database)) return []
    return words[at + 1]?.startsWith('`') ? [word, words[at + 1]] : [word]
  })
}

export const readsTable = (view: View, table: string): boolean => namesFor(view, table).length > 0

function readsColumn(view: View, table: string, column: string): boolean {
  const names = namesFor(view, table)
  const { words } = view
  return words.some(
    (word, at) => sameName(word, quote(column)) && words[at - 1] === '.' && names.includes(words[at - 2]),
  )
}

/** The views that read the tables, and those that read these views. */
export function dependentViews(views: readonly View[], tables: readonly string[]): string[] {
  const names = [...tables]
  for (const name of names)
    names.push(...views.filter((view) => !names.includes(view.name) && readsTable(view, name)).map((view) => view.name))
  return names.slice(tables.length)
}

/** Refuses to drop or rename what a view reads. */
export async function refuseViewsOf(db: Database, table: string, columns?: readonly string[]): Promise<void> {
  for (const view of await readViews(db)) {
    const column = columns?.find((each) => readsColumn(view, table, each))
    if (columns ? column === undefined : !readsTable(view, table)) continue
    throw new StatementInvalid(
      `The view ${show(view.name)} reads ${column ? `the column ${show(column)} of ` : ''}${show(table)}, and would stop working. ` +
        'Drop the view first, and create it again afterwards.',
    )
  }
}
