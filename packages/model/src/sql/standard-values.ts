import { sql } from 'kysely'
import type { ValueDialect } from './dialect.ts'

/** Casts and operators in standard SQL, for the dialects that accept it. */
export const STANDARD_VALUES: Pick<ValueDialect, 'castToText' | 'castToFloat' | 'concat' | 'divideIntegers'> = {
  castToText: (value) => sql`cast(${value} as text)`,
  castToFloat: (value) => sql`cast(${value} as double precision)`,
  concat: (texts) => sql.join(texts, sql` || `),
  divideIntegers: (dividend, divisor) => sql`(${dividend} / ${divisor})`,
}
