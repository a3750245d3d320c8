import { sql } from 'kysely'
import type { Column } from '../../mapping/table.ts'
import type { Sql } from '../../query/query.ts'
import { combine, type Predicate, selecting, sorted } from '../kysely.ts'
import { operandsOf } from '../operand.ts'
import { isValueTerm, orderBy, type Term, type ValueTerm } from '../order.ts'
import { applyWhere, fromWhere, limitOf, type RowSet } from '../row-set.ts'
import type { Filter, SqlFragment, StatementBuilder } from '../statement-builder.ts'
import { anyRow, hasEqualityOn, isInOtherFormat, outliers } from './stored-formats.ts'

// An index sorts times and booleans as they are stored, which is their true order only while they all have one storage
// format. So a statement that takes its order from an index checks the format of each row that it passes, and of the
// rows beyond its page that could belong in the page. On meeting another format it calls `joinery_mixed`. The read then
// runs again, and converts each value before it sorts.

const KINDS: readonly string[] = ['datetime', 'date', 'time', 'boolean']

function needsCheck(term: Term): term is ValueTerm {
  const info = isValueTerm(term) ? term.value.column.info : undefined
  return info?.formats !== undefined && KINDS.includes(info.kind) && !info.array && !info.formats.mixed
}

export function sortByIndex(
  builder: StatementBuilder,
  rows: RowSet,
  terms: readonly Term[],
): { rows: RowSet; checked: Term[] } | undefined {
  const { mapping, tables, depth, limitOffset } = rows
  if (!builder.canRunAgain || tables.length > 1 || depth > 0 || !terms.some(needsCheck)) return undefined
  const equalities = rows.where.filter((each) => each.equalityColumn)
  // Rows that are picked by their keys are few, and no other index finds them.
  if (mapping.key.every(({ column }) => hasEqualityOn(equalities, column))) return undefined
  const indexed = indexedTerms(rows, terms, equalities)
  const checked = indexed.filter(needsCheck)
  if (checked.length === 0) return undefined
  const tests = checked.map(({ value }) => ({
    key: `format${value.key}`,
    build: (): Predicate => sql`coalesce(${reportOtherFormat(value.build(), value.column)}, 1)`,
  }))
  if (limitOffset?.limit) {
    const end = Math.min((limitOffset.offset ?? 0) + limitOffset.limit, Number.MAX_SAFE_INTEGER)
    const check = beyondPage(builder, rows, indexed.slice(0, indexed.findLastIndex(needsCheck) + 1), equalities, end)
    const { rowChecks } = builder
    if (rowChecks?.depth === builder.outer.depth) rowChecks.tests.push(check)
    else tests.push(check)
  }
  return { rows: applyWhere(rows, tests), checked }
}

/** The longest run of leading terms that one index has in order, skipping columns that an equality fixes. */
function indexedTerms({ mapping }: RowSet, terms: readonly Term[], equalities: readonly Filter[]): ValueTerm[] {
  const own = operandsOf(mapping)
  const names = terms.map(({ value }) => own.find((each) => each === value)?.column.info.name)
  let longest = 0
  for (const index of mapping.table.info.indexes) {
    let count = 0
    for (const name of index) {
      if (name === names[count]) count++
      else if (!hasEqualityOn(equalities, name)) break
    }
    longest = Math.max(longest, count)
  }
  // For a column that is known to mix formats, the index has neither the order nor the ties right.
  const mixed = terms.findIndex((term) => isValueTerm(term) && term.value.column.info.formats?.mixed)
  return terms.slice(0, mixed < 0 ? longest : Math.min(longest, mixed)) as ValueTerm[]
}

/**
 * Reports a value in another format, and is then true. Passing the value keeps SQLite from treating the call as a
 * constant.
 */
const reportOtherFormat = (value: Sql, column: Column): Predicate =>
  sql`case when ${isInOtherFormat(value, column)} then joinery_mixed(${sql.lit(column.info.formats?.id)}, ${value}) end`

/**
 * Reports any row in another format that the index has after the page's last row. As a condition, it is always true.
 */
function beyondPage(
  builder: StatementBuilder,
  rows: RowSet,
  terms: readonly ValueTerm[],
  equalities: readonly Filter[],
  end: number,
): SqlFragment<Predicate> {
  const [from, order] = [fromWhere(builder, rows), orderBy(builder, terms, { checked: terms })]
  const limit = limitOf(builder, { limit: 1, offset: end - 1 })
  const last = (at: number): Sql => sql.id('joinery_last', `joinery_${at}`)
  const lookups = (term: ValueTerm, at: number): Predicate[] => {
    if (!needsCheck(term as Term)) return []
    const [value, { column }] = [term.value.build(), term.value]
    const tied = terms.slice(0, at).map((each, place): Predicate => sql`${each.value.build()} is ${last(place)}`)
    const outlying = outliers(column)[term.descending ? 'below' : 'above']
    return [near(value, term, last(at)), ...(outlying ? [outlying(value)] : [])].map((range) =>
      anyRow(column, equalities, ...tied, range, reportOtherFormat(value, column)),
    )
  }
  const build = (): Predicate => {
    const values = terms.map(({ value }, at) => sql`${value.build()} as ${sql.id(`joinery_${at}`)}`)
    const lastRow = limit.apply(sorted(selecting(from.build(), values), order.build()))
    return sql`(select count(*) from ${lastRow} as joinery_last where ${combine('or', terms.flatMap(lookups))}) >= 0`
  }
  return { key: `beyond(${order.key})`, build }
}

/** Matches the values that are stored after `last`, but may belong before it or tie with it once they are converted. */
function near(value: Sql, { value: { column }, descending }: ValueTerm, last: Sql): Predicate {
  const { kind, formats } = column.info
  const between = (low: Sql, high: Sql): Predicate =>
    descending ? sql`${value} >= ${low} and ${value} < ${last}` : sql`${value} > ${last} and ${value} < ${high}`
  // A number may have a fraction, a letter may be a word, a day may have a time, and a time may lack its seconds.
  if (formats?.defaultFormat === 'milliseconds' || formats?.defaultFormat === 'seconds')
    return between(sql`${last} - 1`, sql`${last} + 1`)
  if (kind === 'boolean' || kind === 'date') return between(last, sql`${last} || '~'`)
  if (kind === 'time') return between(sql`substr(${last}, 1, 16)`, sql`${last} || '~'`)
  // A zone moves a time's text by less than a day, and a day's texts with a T come after all those with a space.
  return between(sql`strftime('%Y-%m-%d %H:%M', ${last}, '-1 day')`, sql`date(${last}, '+2 days')`)
}
