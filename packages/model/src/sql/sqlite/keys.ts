import { sql } from 'kysely'
import { isNumeric, isUntyped, numberTexts } from '../../mapping/key-values.ts'
import type { Column } from '../../mapping/table.ts'
import type { Sql } from '../../query/query.ts'
import type { QueryDialect } from '../dialect.ts'
import { eb } from '../kysely.ts'
import { asNumberIfOne, caseSpellings, isComputed, typeSpellings } from './stored-formats.ts'

// Where text meets a number, SQLite reads the text as a number, and so cannot use an index on it. Such a column is
// therefore searched for the ways in which programs write that number: 1, '1', '1.0', and with a decimal's places.

const holdsText = (column: Column): boolean => column.info.kind === 'string' || isUntyped(column)

function numberSpellings(value: unknown, sought: Column, from: Column): unknown[] {
  const texts = numberTexts(value, from)
  return isUntyped(sought) ? [...texts, ...typeSpellings(texts[0]).slice(1)] : texts
}

function asKey(value: Sql, column: Column, key: Column): Sql {
  if (key.info.kind === 'uuid') return sql`lower(${value})`
  if (isNumeric(key) && holdsText(column)) return asNumberIfOne(value)
  const { inexactCollation } = key.info
  return column.info.inexactCollation === inexactCollation
    ? value
    : sql`${value} collate ${sql.raw(inexactCollation ?? 'binary')}`
}

export const SQLITE_KEYS: Pick<QueryDialect, 'keySpellings' | 'asKey' | 'sameKey'> = {
  keySpellings(sought, from, key) {
    if (key.info.kind === 'uuid') return sought.info.inexactCollation === 'nocase' ? (value) => [value] : caseSpellings
    if (holdsText(sought) && isNumeric(from)) return (value) => numberSpellings(value, sought, from)
    return isComputed(sought) ? typeSpellings : undefined
  },
  asKey,
  sameKey(sought, soughtColumn, given, givenColumn, key) {
    if (key.info.kind === 'uuid') return sql`${sought} in (${given}, lower(${given}), upper(${given}))`
    const numeric = [key, givenColumn].find((column) => column && isNumeric(column))
    if (!numeric || !holdsText(soughtColumn)) return eb(asKey(sought, soughtColumn, key), '=', given)
    // By way of text, a float with no fraction becomes an integer.
    const number = sql`cast(cast(${given} as text) as numeric)`
    const { scale } = numeric.info
    const withPlaces = scale ? [sql`printf(${sql.lit(`%.${scale}f`)}, ${number})`] : []
    return sql`${sought} in (${sql.join([number, sql`cast(${number} as text)`, sql`${number} || '.0'`, ...withPlaces])})`
  },
}
