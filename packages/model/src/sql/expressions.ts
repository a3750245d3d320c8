import { type ColumnInfo, divideDecimal, formatDecimal, InvalidArgument, parseDecimal } from '@joinery/database'
import { sql } from 'kysely'
import { FieldCodec } from '../mapping/codecs.ts'
import { isNumeric, isUntyped } from '../mapping/key-values.ts'
import { type Column, CustomCodec } from '../mapping/table.ts'
import { TypeCodec } from '../mapping/type-codec.ts'
import type { AggregateFunction, Expression, Nested, Selected } from '../query/computed.ts'
import { MAX_SELECT_DEPTH, type Sql } from '../query/query.ts'
import { joined } from './comparisons.ts'
import { asValue, eb, type Select, selecting, VALUE } from './kysely.ts'
import { rowsOf } from './members.ts'
import { computed, derivedFrom, JSON_PART, type Operand } from './operand.ts'
import { operandIn } from './order.ts'
import { forEachRow, fromWhere, keyOperands, type RowSet } from './row-set.ts'
import { selectOf } from './select.ts'
import type { SqlFragment, StatementBuilder } from './statement-builder.ts'
import { applyLimitInSubquery, IN_SQL } from './subquery.ts'
import { sqlFragment } from './user-sql.ts'

/** An expression as a value that a statement can compare, sort by or compute with. */
export function operandFor(builder: StatementBuilder, expression: Expression): Operand {
  const { view, dialect } = builder
  switch (expression.is) {
    case 'column':
      return builder.outer.column(expression.row, expression.field)
    case 'sql': {
      const { key, build } = sqlFragment(builder, expression.sql)
      return { key, column: computed(view), subject: 'The value', whyNoCursor: IN_SQL, build: () => sql`(${build()})` }
    }
    case 'at': {
      const of = operandOfKind(builder, expression.of, 'at()', 'JSON', ({ kind, array }) => kind === 'json' && !array)
      const paths = dialect.values.jsonPaths(expression.keys).map((path) => builder.bind(path))
      const build = (): Sql =>
        dialect.values.jsonAt(
          of.build(),
          paths.map((at) => builder.slot(at)),
        )
      const subject = `${of.subject} at ${JSON.stringify(expression.keys)}`
      return {
        key: `${of.key}at${paths.length}`,
        column: computed(view, 'json', { sqlType: JSON_PART }),
        subject,
        whyNoCursor: of.whyNoCursor,
        build,
      }
    }
    case 'includes': {
      const of = operandOfKind(
        builder,
        expression.of,
        'includes()',
        'an array',
        ({ kind, array }) => kind === 'json' || array,
      )
      const { item } = expression
      const { codec } = of.column
      const position = builder.bind(codec.encode(codec.cast([item])))
      const isScalar = codec.kind !== 'json' || typeof item !== 'object' || item === null
      const build = (): Sql => dialect.values.includes(of.build(), of.column, builder.slot(position), isScalar)
      return test(builder, `${of.key}includes${isScalar}`, `${of.subject} includes`, build, of.whyNoCursor)
    }
    case 'startOf': {
      const of = operandOfKind(
        builder,
        expression.of,
        'startOf()',
        'a time or a date',
        ({ kind, array }) => !array && kind.startsWith('date'),
      )
      const build = (): Sql => dialect.values.startOf(of.build(), of.column, expression.unit)
      return {
        key: of.key + expression.unit,
        column: computed(view, 'date'),
        subject: `${of.subject}'s ${expression.unit}`,
        whyNoCursor: of.whyNoCursor,
        build,
      }
    }
    case 'distance':
      return distanceOf(builder, expression)
    case 'when':
      return valueWhen(builder, expression)
    case 'exists':
      return overMembers(builder, expression.over, (rows) => {
        const from = fromWhere(
          builder,
          rows.limitOffset?.offset || rows.limitOffset?.limit === 0 ? applyLimitInSubquery(builder, rows) : rows,
        )
        return test(builder, `exists(${from.key})`, 'exists', () => eb.exists(selecting(from.build(), [sql`1`])))
      })
    case 'aggregate':
      return aggregateOf(builder, expression)
    case 'first':
      if (isOneValue(expression.over.query.selected as Selected)) return firstValue(builder, expression.over)
  }
  throw new InvalidArgument(
    `A list or an object of ${expression.over.query.source.membership.association.label} can only be selected. To compare or sort, use pick, count or exists.`,
  )
}

function distanceOf(builder: StatementBuilder, { of, to, metric }: Expression & { is: 'distance' }): Operand {
  const value = operandFor(builder, of)
  const { codec } = value.column
  const { distance } = builder.dialect.values
  if (distance && codec instanceof TypeCodec && codec.field.options.type === 'vector')
    return distance(builder, value, builder.bind(codec.encode(to)), metric)
  throw new InvalidArgument(
    `distanceTo() needs a vector, and ${value.subject} is not. Declare it with @column({ type: 'vector' }), on PostgreSQL.`,
  )
}

/** Aggregates skip NULL, so this does the work of FILTER, which MySQL lacks. */
function valueWhen(builder: StatementBuilder, { row, conditions, of }: Expression & { is: 'when' }): Operand {
  const value = of && operandFor(builder, of)
  const test = joined('and', builder.filters(builder.view.mapping(row.model), conditions))
  return {
    key: `when(${test.key})${value?.key}`,
    subject: value?.subject ?? 'rows',
    column: value ? derivedFrom(value.column) : computed(builder.view, 'integer'),
    build: () => sql`(case when ${test.build()} then ${value?.build() ?? sql`1`} end)`,
  }
}

export const isOneValue = ({ names, expressions }: Selected): boolean => !names && expressions.length === 1

function operandOfKind(
  builder: StatementBuilder,
  expression: Expression,
  call: string,
  wanted: string,
  suits: (info: ColumnInfo) => boolean,
): Operand {
  const operand = operandFor(builder, expression)
  if (suits(operand.column.info) || builder.view.assumed) return operand
  throw new InvalidArgument(`${call} needs ${wanted}, and ${operand.subject} is not. Call it on another column.`)
}

const test = (
  { view }: StatementBuilder,
  key: string,
  subject: string,
  build: () => Sql,
  whyNoCursor?: string,
): Operand => ({
  key,
  column: computed(view, 'boolean', { nullable: false }),
  subject,
  whyNoCursor,
  isTest: true,
  build: () => sql`(${build()})`,
})

/** Makes a correlated subquery over one row's members. */
export function overMembers<P extends SqlFragment<Sql> & { readonly subject?: string }>(
  builder: StatementBuilder,
  { row, query }: Nested,
  make: (rows: RowSet) => P,
): P {
  const { association } = query.source.membership
  if (builder.outer.depth >= MAX_SELECT_DEPTH) {
    throw new InvalidArgument(
      `Values are nested more than ${MAX_SELECT_DEPTH} deep at ${association.label}. Read the deeper levels separately.`,
    )
  }
  const { ownerKey, aliases } = builder.view.path(association, query.model)
  const { grouped, negating } = builder
  builder.grouped = undefined
  builder.negating = false
  const fragment = builder.outer.nested(aliases, () =>
    forEachRow(builder, () => make(rowsOf(builder, query, { outer: builder.outer.column(row, ownerKey) }))),
  )
  builder.grouped = grouped
  builder.negating = negating
  if (fragment.subject === undefined) return fragment
  const tested = query.conditions.map((condition) => (condition.is === 'column' ? condition.field.name : condition.is))
  return {
    ...fragment,
    subject: `${association.label}${tested.length > 0 ? ` by ${tested.join(', ')}` : ''} (${fragment.subject})`,
  }
}

function firstValue(builder: StatementBuilder, over: Nested): Operand {
  const { row, expressions } = over.query.selected as Selected
  return overMembers(builder, over, (rows) => {
    const value = operandIn(builder, rows.mapping, { row, expression: expressions[0] })
    const build = (): Sql => builder.dialect.values.asSubqueryResult?.(value.build(), value.column) ?? value.build()
    const select = selectOf(builder, rows, {
      values: [{ key: value.key, build }],
      unordered: rows.cardinality === 'single',
    })
    return {
      ...value,
      isTest: false,
      key: `first(${select.key})`,
      column: derivedFrom(value.column),
      build: () => sql`${select.build()}`,
    }
  })
}

/** With `forOutput`, an average of decimals is the text "sum/count", for `averageOf` to divide. */
export function aggregateOf(
  builder: StatementBuilder,
  { function: name, over, of, distinct }: Expression & { is: 'aggregate' },
  { forOutput = false } = {},
): Operand {
  if (!over) {
    const { grouped } = builder
    if (grouped) return aggregated(builder, name, of && grouped.input(of), distinct ?? grouped.distinct, forOutput)
    throw new InvalidArgument(`${name}() of a group comes from the callback of aggregate. Use it only there.`)
  }
  return overMembers(builder, over, (all) => {
    const rows = applyLimitInSubquery(builder, all)
    const from = fromWhere(builder, rows)
    const value = of && operandIn(builder, rows.mapping, of)
    // An aggregate of only outer columns would belong to the outer query. So its values are tied to the members' rows,
    // or get a subquery of their own.
    const { tiedToRow } = builder.dialect.values
    const tied = (each: Operand): Sql => tiedToRow?.(each.build(), keyOperands(rows.mapping)[0].build()) ?? VALUE
    const input = value && { ...value, build: () => tied(value) }
    const result = aggregated(builder, name, input, distinct ?? over.query.distinct, forOutput)
    const values = (): Select =>
      value && !tiedToRow
        ? (eb.selectFrom(selecting(from.build(), [asValue(value.build())]).as('joinery_values')) as unknown as Select)
        : from.build()
    return { ...result, key: `${result.key}(${from.key})`, build: () => sql`${selecting(values(), [result.build()])}` }
  })
}

function aggregated(
  { view, dialect }: StatementBuilder,
  name: AggregateFunction,
  value: Operand | undefined,
  distinct: boolean,
  forOutput: boolean,
): Operand {
  const made = (column: Column, build: () => Sql): Operand => ({
    key: `${name}${distinct}${forOutput}${value?.key}`,
    subject: value ? `${name} of ${value.subject}` : name,
    whyNoCursor: value?.whyNoCursor,
    column,
    build,
  })
  const number = computed(view, 'integer', { nullable: false })
  if (!value) return made(number, () => sql`count(*)`)
  const { column } = value
  const each = (one: Sql, type: Column): Sql => (distinct ? sql`distinct ${dialect.comparable(one, type)}` : one)
  if (name === 'count') return made(number, () => sql`count(${each(value.build(), column)})`)
  if (name === 'minimum' || name === 'maximum') {
    checkSortable(value.subject, column, name)
    return made(derivedFrom(column), () => dialect.values.extreme(value.build(), column, name))
  }
  checkNumeric(value.subject, column, name)
  const numbers = column.info.sqlType === JSON_PART ? computed(view, 'float') : column
  const term = (): Sql =>
    each(numbers === column ? value.build() : dialect.values.jsonAs(value.build(), 'float'), numbers)
  const sum = (): Sql => sql`coalesce(${dialect.sum(term(), numbers)}, 0)`
  const isDecimal = numbers.info.kind === 'decimal'
  const wide = derivedFrom(numbers, {
    sqlType: 'numeric',
    castType: 'numeric',
    formats: undefined,
    nullable: name !== 'sum',
  })
  if (name === 'sum') return made(wide, sum)
  const { castToText, castToFloat, concat } = dialect.values
  if (isDecimal && forOutput) return made(wide, () => concat([castToText(sum()), sql.lit('/'), sql`count(${term()})`]))
  return made(computed(view, 'float'), () => sql`${castToFloat(sum())} / nullif(count(${term()}), 0)`)
}

export function checkSortable(subject: string, { info }: Column, call: string): void {
  if (info.kind === 'json' && info.sqlType !== JSON_PART)
    throw new InvalidArgument(`${subject} is JSON, which has no ${call}. Name another column.`)
}

export function checkNumeric(subject: string, column: Column, call: string): void {
  const { info, codec } = column
  if (codec instanceof TypeCodec && isNumeric(column)) {
    // A sum is a value of the column's type, so `read` can take it. An average need not be one.
    if (call !== 'sum')
      throw new InvalidArgument(
        `${call} cannot compute with ${subject}, which is ${codec.description}. Use the sql tag.`,
      )
  } else if (codec instanceof CustomCodec) {
    throw new InvalidArgument(`${call} needs numbers, and ${subject} is ${codec.description}. Name a numeric column.`)
  } else if (codec instanceof FieldCodec && call === 'increment') {
    throw new InvalidArgument(
      `increment leaves the adding to the database, which cannot normalize ${subject}. Assign the sum, or use the sql tag.`,
    )
  }
  if (!info.array && (isNumeric(column) || isUntyped(column) || info.sqlType === JSON_PART)) return
  throw new InvalidArgument(
    `${call} needs numbers, and ${subject} is of type ${info.sqlType || info.kind}. Name a numeric column.`,
  )
}

// Averages are divided in JavaScript, so that all databases give the same digits.
const EXTRA_PLACES = 16

export function averageOf(sum: unknown, count: number, { codec }: Column): unknown {
  if (count === 0) return null
  if (codec.kind !== 'decimal') return Number(sum) / count
  const text = codec.decode(sum) as string
  const decimal = parseDecimal(text)
  return decimal
    ? formatDecimal(divideDecimal(decimal, BigInt(count), decimal.scale + EXTRA_PLACES), codec.scale)
    : text
}
