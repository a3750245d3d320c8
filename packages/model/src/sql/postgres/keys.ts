import { sql } from 'kysely'
import { isNumeric, numberTexts } from '../../mapping/key-values.ts'
import type { Column } from '../../mapping/table.ts'
import type { Sql } from '../../query/query.ts'
import type { QueryDialect } from '../dialect.ts'
import { eb } from '../kysely.ts'

// Numbers of any two types are compared as numbers. Any other two types are compared as text.

const TRAILING_ZEROS = String.raw`\.0+$|(\.\d*[1-9])0+$`

/** A text column that references a UUID may hold it in capitals. */
const spellsUuid = ({ info }: Column, key: Column): boolean => key.info.kind === 'uuid' && info.kind === 'string'

function asKey(value: Sql, column: Column, key: Column, other = column): Sql {
  const { kind, inexactCollation } = column.info
  if (spellsUuid(column, key)) return sql`lower(${value})`
  // A decimal is the same with any number of zeros after its point.
  if (kind === 'decimal' && other.info.kind === 'string') return sql`trim_scale(${value})::text`
  if (kind === 'string' && [key, other].some(({ info }) => info.kind === 'decimal'))
    return sql`regexp_replace(${value}::text, ${sql.lit(TRAILING_ZEROS)}, '\\1')`
  if (kind !== other.info.kind && kind !== 'string' && !(isNumeric(column) && isNumeric(other))) {
    // When it is compared with plain text, citext becomes case-sensitive.
    const hasOwnEquality = other.info.inexactCollation === other.info.castType && !spellsUuid(other, key)
    return hasOwnEquality ? sql`${value}::text::${sql.raw(`${other.info.castType}`)}` : sql`${value}::text`
  }
  const { castType, inexactCollation: wanted } = key.info
  if (inexactCollation === wanted || kind !== key.info.kind) return value
  return sql`(${value}::${sql.raw(wanted === castType ? `${castType}` : `${castType} collate ${wanted ?? '"default"'}`)})`
}

export const POSTGRES_KEYS: Pick<QueryDialect, 'keySpellings' | 'asKey' | 'sameKey'> = {
  keySpellings(sought, from, key) {
    if (sought.info.kind === 'string' && from.info.kind === 'decimal') return (value) => numberTexts(value, from)
    if (!spellsUuid(sought, key)) return undefined
    const mindsCase = sought.info.inexactCollation === undefined || sought.info.isPadded
    return (value) => (mindsCase ? [...new Set([value, `${value}`.toUpperCase()])] : [value])
  },
  asKey,
  sameKey(sought, soughtColumn, given, givenColumn, key) {
    if (spellsUuid(soughtColumn, key)) {
      const spellings = [sql`${given}::text`, sql`upper(${given}::text)`]
      return sql`${sought} in (${sql.join(spellings.map((text) => sql`${text}::${sql.raw(`${soughtColumn.info.castType}`)}`))})`
    }
    const other = givenColumn ? asKey(given, givenColumn, key, soughtColumn) : given
    return eb(asKey(sought, soughtColumn, key, givenColumn), '=', other)
  },
}
