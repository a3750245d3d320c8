import type { EnumDescription } from '../vocabulary/descriptions.ts'
import { literal, quote } from './sql-text.ts'

// MySQL's enums belong to their columns, and have no names. As on SQLite, each enum's values are kept in a view, so that
// later migrations and any copy of the schema have them. A column of the enum names it at the end of its comment.

export const ENUM_VIEW_PREFIX = 'joinery_enum_'

export const enumViewName = (name: string): string => quote(ENUM_VIEW_PREFIX + name)

/**
 * What follows CREATE, or CREATE OR REPLACE. The view has one row, with the enum as JSON in ASCII. That holds the name
 * too, since some servers keep a view's own in lower case.
 */
export function enumViewSql({ name, values }: EnumDescription): string {
  const json = JSON.stringify({ name, values }).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
  return `SQL SECURITY INVOKER VIEW ${enumViewName(name)} AS SELECT ${literal(json)} AS definition`
}
