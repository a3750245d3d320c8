import { ConfigurationError, show } from '@joinery/database'
import { foreignKeyLabel } from '../structure/differences.ts'
import { IgnoreList } from '../structure/ignore.ts'
import type { StoredObject, TableStructure } from '../structure/structure.ts'
import { isQualified, quote, unquote } from './sql-text.ts'
import { tokenize } from './sql-tokens.ts'
import type { View } from './views.ts'

/** Returns a test for a table of `database`, or for one written as `other.table`. */
export function ignoredTables(database: string, ignore: readonly string[] = []): (table: string) => boolean {
  // A scratch database has another name, so such a pattern would hold on only one side of a comparison.
  const named = ignore.find((pattern) => pattern.startsWith(`${database}.`))
  if (named) {
    throw new ConfigurationError(
      `${show(named)} in ignore begins with the database's own name, which its copies do not have. Name the table alone.`,
    )
  }
  const list = new IgnoreList(ignore)
  return (table) => {
    const [schema, name] = table.split('.')
    return (
      list.hasTable({ schema: '', name: table, isVisible: true }) ||
      (isQualified(table) && (list.hasSchema(schema) || list.hasTable({ schema, name, isVisible: false })))
    )
  }
}

type Part = TableStructure | StoredObject

/**
 * Takes out the foreign keys, views and triggers that need something which is not among `parts`, and so would stop a
 * dump from loading. Views must come after the views that they read. The body of a routine or trigger is not looked
 * into, since the server creates those whatever they name.
 */
export function withoutDependents(
  parts: readonly Part[],
  { views, own, isIgnored }: { views: readonly View[]; own: readonly string[]; isIgnored(table: string): boolean },
): { parts: Part[]; omissions: string[] } {
  const namesOf = (...kinds: string[]): Set<string> =>
    new Set(
      parts.flatMap((part) =>
        kinds.includes(part.is === 'table' ? 'table' : part.kind) ? part.name.toLowerCase() : [],
      ),
    )
  const [present, functions] = [namesOf('table', 'view', 'sequence'), namesOf('function')]
  const describeGone = (table: string): string | undefined => {
    if (isIgnored(table)) return `the ignored table ${table}`
    const isElsewhere = isQualified(table) && !own.includes(table)
    return isElsewhere || present.has(table.toLowerCase()) ? undefined : table
  }
  const omissions: string[] = []
  const kept = parts.flatMap((part): Part[] => {
    if (part.is === 'table') {
      const omitted = part.foreignKeys.filter(({ toTable }) => describeGone(toTable))
      for (const key of omitted)
        omissions.push(`${foreignKeyLabel(part.name, key)}, which needs ${describeGone(key.toTable)}`)
      return [omitted.length > 0 ? withoutForeignKeys(part, omitted) : part]
    }
    const view = part.kind === 'view' ? views.find(({ name }) => name === part.name) : undefined
    const called = view && functionsIn(part.statements[0]).find((name) => !functions.has(name.toLowerCase()))
    const tables = view ? tablesIn(view) : part.table ? [part.table] : []
    const needed = tables.map(describeGone).find(Boolean) ?? (called && `the function ${called}`)
    if (!needed) return [part]
    omissions.push(`${part.kind} ${part.name}${part.table ? ` on ${part.table}` : ''}, which needs ${needed}`)
    if (view) present.delete(part.name.toLowerCase())
    return []
  })
  return { parts: kept, omissions }
}

function withoutForeignKeys(table: TableStructure, omitted: TableStructure['foreignKeys']): TableStructure {
  // SHOW CREATE TABLE gives each constraint a line of its own, after a column at least.
  const isOmitted = (line: string): boolean =>
    omitted.some(({ name }) => line.startsWith(`  CONSTRAINT ${quote(`${name}`)} FOREIGN KEY `))
  const lines = table.statement?.split('\n').filter((line) => !isOmitted(line))
  return {
    ...table,
    foreignKeys: table.foreignKeys.filter((key) => !omitted.includes(key)),
    omittedForeignKeys: omitted,
    statement: lines?.join('\n').replace(/,\n\)/, '\n)'),
  }
}

/** The tables that a view reads. One in another database has that database before it. */
function tablesIn({ database, words }: View): string[] {
  const bare = words.filter((word) => word !== '(')
  return bare.flatMap((word, at) => {
    const [schema, dot, table, after] = bare.slice(at + 1, at + 5)
    if (!/^(from|join|straight_join)$/i.test(word) || dot !== '.' || after === '.') return []
    return unquote(schema) === database ? unquote(table) : `${unquote(schema)}.${unquote(table)}`
  })
}

/** The database's own functions that a view calls. The server quotes their names, and not those that are built in. */
function functionsIn(statement: string): string[] {
  const tokens = tokenize(statement)
  const isRead = (name: string): boolean => new RegExp(`(from|join) \\(*${name.replace(/\W/g, '\\$&')}`).test(statement)
  return tokens.flatMap(({ text, start }, at) => {
    const isCall = text.startsWith('`') && statement[start + text.length] === '(' && tokens[at - 1].text !== '.'
    // MariaDB prints the columns of a WITH clause as it prints a call.
    return isCall && !isRead(text) ? unquote(text) : []
  })
}
