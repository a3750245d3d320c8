import { formatInstant, StatementInvalid } from '@joinery/database'
import { sql } from 'kysely'
import type { Column } from '../../mapping/table.ts'
import type { Sql } from '../../query/query.ts'
import type { QueryDialect } from '../dialect.ts'
import type { Select } from '../kysely.ts'
import { withLockMode } from '../lock-mode.ts'
import { aggregatedArray, JSON_TEXT } from './json-text.ts'
import { MYSQL_KEYS } from './keys.ts'
import { MYSQL_LISTS } from './lists.ts'
import { mariadbList, mysqlList, nestedList } from './nested-lists.ts'
import { sortByIndex } from './sort-by-index.ts'
import { charsetOf, inCollation, mayBeOutsideCharset, typedParameter } from './types.ts'
import { type JsonEquality, mysqlValues } from './values.ts'
import { WITHOUT_LATERAL } from './without-lateral.ts'
import { writes } from './writes.ts'

const END_OF_TIME = Date.UTC(10_000, 0)

const instant = (time: number): string => (time < END_OF_TIME ? formatInstant(time) : '9999-12-31 23:59:59.999999')

const ESCAPES: Partial<Record<string, string>> = { 0: '\0', n: '\n', r: '\r', Z: '\x1a' }

function constantOf(defaultSql: string): unknown {
  if (/^-?\d+(\.\d+)?$/.test(defaultSql)) return defaultSql
  const text = /^'((?:[^'\\]|''|\\.)*)'$/s.exec(defaultSql)?.[1]
  return text?.replace(/''|\\(.)/gs, (_, escaped = "'") => ESCAPES[escaped] ?? escaped)
}

const exactly = (text: Sql): Sql => inCollation(text, 'utf8mb4_bin')

/** A parameter with "?" for each character that the column cannot hold. MySQL would refuse to convert it directly. */
const inCharsetOf = (parameter: Sql, { info: { collation } }: Column): Sql =>
  !collation || charsetOf(collation) === 'utf8mb4' ? parameter : inCollation(exactly(parameter), collation)

/** The older collations know the lower case of fewer letters. */
const lowered = (text: Sql): Sql => exactly(sql`lower(${inCollation(text, 'utf8mb4_unicode_520_ci')})`)

/** A pattern minds accents, and case unless it is told not to, whatever the column's collation ignores. */
const matches: QueryDialect['matches'] = (value, pattern, column, ignoreCase) => {
  if (ignoreCase) return sql`${lowered(value)} like ${lowered(pattern)}`
  const exact = sql<boolean>`${exactly(value)} like ${pattern}`
  // The first test is the looser one, and can use an index.
  return column.info.collation ? sql`(${value} like ${inCharsetOf(pattern, column)} and ${exact})` : exact
}

/** A row has no address, so two rows with the same values in every column cannot be told apart. */
const rowIdentity: QueryDialect['rowIdentity'] = (table, ends) => {
  const { primaryKey, columns } = table.info
  const inTable = (name: string): Sql => sql.id(table.alias, name)
  if (primaryKey.length > 0) return primaryKey.map(inTable)
  const others = table.isUniqueBy(ends)
    ? []
    : columns.filter(({ name, inexactCollation }) => inexactCollation || !ends.includes(name))
  return [...ends.map(inTable), ...others.map(({ name }) => sql`ifnull(hex(cast(${inTable(name)} as binary)), '-')`)]
}

function dialectWith(
  json: JsonEquality,
  own: Pick<
    QueryDialect,
    | 'writes'
    | 'nestedList'
    | 'withoutLateral'
    | 'amongUnderNot'
    | 'keepConditions'
    | 'withSettings'
    | 'truncatesRecursion'
    | 'sortsUuidsAsText'
  >,
): QueryDialect {
  const comparable = (value: Sql, { info }: Column): Sql => (info.kind === 'json' ? json.comparableJson(value) : value)
  return {
    ...own,
    values: mysqlValues(json),
    inlinesPreloads: true,
    isJsonTooLong: (error) => error instanceof StatementInvalid && ['1260', '1301'].includes(`${error.code}`),
    selectsAfterSorting: false,
    nullsFirst: true,
    indexesRangeOrNull: true,
    orderTerm(value, { descending, nulls }) {
      const direction = sql.raw(descending ? ' desc' : '')
      const movesNulls = nulls === (descending ? 'first' : 'last')
      return movesNulls ? sql`(${value}) is null${direction}, ${value}${direction}` : sql`${value}${direction}`
    },
    // MariaDB has no FOR UPDATE OF, so the rows of a join table are locked along with the members.
    forUpdate: (select, _alias, mode) => withLockMode(select.forUpdate(), mode),
    locksInSubqueries: false,

    noLimit: Number.MAX_SAFE_INTEGER,
    isTooWide: mayBeOutsideCharset,
    widen: inCharsetOf,
    widenList: (list) => list,
    typedParameter,
    ...MYSQL_LISTS,
    notAmong: (value, rows) => sql`(${value} is null or ${value} not in ${rows})`,
    rowCount: (parameter) => parameter,
    pattern: (like) => like,
    matches,
    comparable,
    comparableParameter: (parameter, column) => comparable(typedParameter(parameter, column), column),
    sortByIndex,
    ...MYSQL_KEYS,
    instantBound: instant,
    toMilliseconds: (value, { info }) =>
      (info.precision ?? 6) <= 3 ? value : sql`(${value} - interval (microsecond(${value}) mod 1000) microsecond)`,
    millisecondValue: instant,
    sum: (value) => sql`sum(${value})`,
    jsonList: (value, column) => aggregatedArray(JSON_TEXT.toJson(value, column)),
    constantOf,
    rowIdentity,
    hasTwinRows: true,
  }
}

const MYSQL_JSON: JsonEquality = { comparableJson: (json) => sql`cast(${json} as json)`, overlapsExactly: true }

// MariaDB compares a text in JSON as it is written, and PHP and Rails write some characters as escapes. Its
// json_overlaps also takes numbers for equal if they are within 1e-12.
const MARIADB_JSON: JsonEquality = {
  comparableJson: (json) =>
    sql`if(json_type(${json}) = 'STRING', json_quote(json_unquote(${json})), json_normalize(${json}))`,
  overlapsExactly: false,
}

// Both servers stop a recursive query after 1,000 levels by default. The limit is lifted for Joinery's own statements,
// which always end, and goes on guarding the user's.
const MOST_LEVELS = 2 ** 32 - 1

export const mysql = dialectWith(MYSQL_JSON, {
  writes: writes.mysql,
  nestedList: nestedList(mysqlList),
  // MySQL may answer an IN by a lookup in the subquery's only table. If it had to materialize that table, it then leaves
  // out every condition that is not part of the lookup. A second table rules that plan out.
  keepConditions: (rows) => rows.crossJoin(sql`(select 1)`.as('joinery_second')) as Select,
  withSettings(statement, { isCorrelated, isRecursive }) {
    const hints = [
      // When MySQL 8 computes a derived table again for another outer row, a hash join in it can take one row's values
      // for another's. This switch turns hash joins off. A NO_BNL hint would miss the tables of subqueries that become joins.
      ...(isCorrelated ? ["set_var(optimizer_switch = 'block_nested_loop=off')"] : []),
      ...(isRecursive ? [`set_var(cte_max_recursion_depth = ${MOST_LEVELS})`] : []),
    ]
    return hints.length > 0 ? statement.replace(/^\w+/, `$& /*+ ${hints.join(' ')} */`) : statement
  },
  sortsUuidsAsText: true,
})

export const mariadb = dialectWith(MARIADB_JSON, {
  writes: writes.mariadb,
  nestedList: nestedList(mariadbList),
  withoutLateral: WITHOUT_LATERAL,
  withSettings: (statement, { isRecursive }) =>
    isRecursive ? `set statement max_recursive_iterations = ${MOST_LEVELS} for ${statement}` : statement,
  truncatesRecursion: true,
  // NULL is among no rows, and unknown among any. A prepared statement keeps that answer from its first run.
  amongUnderNot: (value, rows) => sql`if(${value} is null, if(exists ${rows}, null, false), ${value} in ${rows})`,
  // Its own type sorts the groups of most UUIDs from the last to the first.
  sortsUuidsAsText: false,
})
