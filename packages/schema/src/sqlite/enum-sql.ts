import { quote, quoteText } from '../ddl/sql-text.ts'
import type { EnumDescription } from '../vocabulary/descriptions.ts'
import type { SchemaObject } from './schema-objects.ts'
import type { Clause } from './table-source.ts'
import { firstGroup, tokenize } from './tokens.ts'

// SQLite has no enums. Each enum's values are kept in a view, so that later migrations and any copy of the schema have
// them. A column of the enum has a check constraint with the same name as the view.

export const ENUM_VIEW_PREFIX = 'joinery_enum_'

export const enumViewName = (name: string): string => quote(ENUM_VIEW_PREFIX + name)

export const enumViewSql = ({ name, values }: EnumDescription): string =>
  `CREATE VIEW ${enumViewName(name)} AS SELECT value FROM json_each(${quoteText(JSON.stringify(values))})`

export function enumOfView({ type, name, sql }: SchemaObject): EnumDescription | undefined {
  if (type !== 'view' || !name.startsWith(ENUM_VIEW_PREFIX)) return undefined
  return {
    name: name.slice(ENUM_VIEW_PREFIX.length),
    values: JSON.parse(firstGroup(tokenize(sql))?.children[0].text ?? '[]'),
  }
}

/**
 * The check for an enum column. A check cannot hold a subquery, so an array passes if removing every valid value leaves
 * it empty.
 */
export function enumCheckSql({ name, values }: EnumDescription, column: { name: string; array?: boolean }): string {
  const without = (sql: string, value: string): string => `replace(${sql}, ${quoteText(JSON.stringify(value))}, '')`
  const test = column.array
    ? `trim(${values.reduce(without, `json(${quote(column.name)})`)}, '[],nul') = ''`
    : `${quote(column.name)} ${values.length > 0 ? `IN (${values.map(quoteText).join(', ')})` : 'IS NULL'}`
  return `CONSTRAINT ${enumViewName(name)} CHECK (${test})`
}

/** Returns the enum's name, if the clause is an enum column's check. */
export const enumOfClause = ({ kind, name, column }: Clause): string | undefined =>
  kind === 'check' && column !== undefined && name?.startsWith(ENUM_VIEW_PREFIX)
    ? name.slice(ENUM_VIEW_PREFIX.length)
    : undefined
