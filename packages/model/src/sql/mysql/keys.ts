import { sql } from 'kysely'
import { isNumeric, numberTexts } from '../../mapping/key-values.ts'
import type { Column } from '../../mapping/table.ts'
import type { Sql } from '../../query/query.ts'
import type { QueryDialect } from '../dialect.ts'
import { eb } from '../kysely.ts'
import { inCollation, typedParameter } from './types.ts'

// Numbers of any two types are compared as numbers. Any other two types are compared as text, since the servers would
// otherwise find 1 equal to '1abc'.

/** A text column that references a UUID may hold it in capitals. */
const spellsUuid = ({ info }: Column, key: Column): boolean => key.info.kind === 'uuid' && info.kind === 'string'

const withoutTrailingZeros = (text: Sql): Sql =>
  sql`if(locate('.', ${text}), trim(trailing '.' from trim(trailing '0' from ${text})), ${text})`

/** A value as a text that can be compared with the column `other`. */
const asTextOf = (value: Sql, { info }: Column): Sql => inCollation(value, info.collation ?? 'utf8mb4_bin')

/** Adding zero drops the padding of ZEROFILL. */
const asItIsRead = (value: Sql, column: Column): Sql =>
  isNumeric(column) ? sql`${value} + 0` : column.info.kind === 'uuid' ? sql`lower(${value})` : value

function asKey(value: Sql, column: Column, key: Column, other = column): Sql {
  const { kind, collation } = column.info
  if (spellsUuid(column, key)) return sql`lower(${value})`
  // A decimal is the same with any number of zeros after its point.
  if (kind === 'decimal' && other.info.kind === 'string') return asTextOf(withoutTrailingZeros(value), other)
  if (kind === 'string' && [key, other].some(({ info }) => info.kind === 'decimal')) return withoutTrailingZeros(value)
  if (kind !== 'string' && other.info.kind === 'string') return asTextOf(asItIsRead(value, column), other)
  const wanted = key.info.collation
  return kind === 'string' && wanted && collation !== wanted ? inCollation(value, wanted) : value
}

export const MYSQL_KEYS: Pick<QueryDialect, 'keySpellings' | 'asKey' | 'sameKey'> = {
  keySpellings(sought, from, key) {
    if (sought.info.kind === 'string' && from.info.kind === 'decimal') return (value) => numberTexts(value, from)
    if (!spellsUuid(sought, key)) return undefined
    const ignoresCase = sought.info.collation?.endsWith('_ci')
    return (value) => (ignoresCase ? [value] : [...new Set([value, `${value}`.toUpperCase()])])
  },
  asKey,
  sameKey(sought, soughtColumn, given, givenColumn, key) {
    if (spellsUuid(soughtColumn, key))
      return sql`${sought} in (${asTextOf(given, soughtColumn)}, ${asTextOf(sql`upper(${given})`, soughtColumn)})`
    const other = givenColumn ? asKey(given, givenColumn, key, soughtColumn) : typedParameter(given, soughtColumn)
    return eb(asKey(sought, soughtColumn, key, givenColumn), '=', other)
  },
}
