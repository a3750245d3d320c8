import type { StepOf } from '../commands/steps.ts'
import type { ColumnStructure } from '../structure/structure.ts'
import { truncateBytes, unqualified } from '../vocabulary/names.ts'
import { isExpression, without } from '../vocabulary/option-rules.ts'
import type { ColumnAttributes, ColumnDefault, ColumnOptions } from '../vocabulary/options.ts'
import { type Advice, advise, BACKFILL, type Hazard, hazard, m, NO_SAFE_FORM, WITH_SAFETY_ASSURED } from './advice.ts'
import type { MigrationState } from './migration-state.ts'
import { removeColumnCode } from './removal-advice.ts'

const REWRITES = 'rewrites the whole table, which blocks reads and writes until it is done'
// Matches a default that is the same for every row: a constant, or a time that is fixed for the statement.
const STABLE_DEFAULT =
  /^\(?\s*('([^']|'')*'|-?[\d.]+|true|false|null|now\(\)|current_(timestamp|date|time)|localtimestamp)(::[\w ]+(\[\])?)?\s*\)?$/i

function isVolatile(type: string, value: ColumnDefault | undefined): boolean {
  if (isExpression(value)) return !STABLE_DEFAULT.test(value.toOperationNode().sqlFragments.join('0'))
  return type === 'uuid' && typeof value === 'string' && value.endsWith('()')
}

export function addColumnHazards(step: StepOf<'addColumn'>): Hazard[] {
  const {
    table,
    column: { name, type, options },
  } = step
  const hazards: Hazard[] = []
  if (type === 'json') {
    hazards.push(
      hazard(
        'A json column has no equality, so queries with DISTINCT on this table start to fail.',
        advise('Use jsonb:', m('addColumn', table, name, 'jsonb', options)),
      ),
    )
  }
  if (options.primaryKey || /^(small|big)?serial\d?$/i.test(type)) {
    hazards.push(
      hazard(
        `A column that numbers its rows ${REWRITES}.`,
        advise('Create a new table that has the column, and move the rows over in batches.'),
      ),
    )
  } else if (options.stored) {
    hazards.push(hazard(`A stored generated column ${REWRITES}.`, plainColumnAdvice(step)))
  } else if (isVolatile(type, options.default)) {
    hazards.push(hazard(`A default that may differ from row to row ${REWRITES}.`, ...defaultLaterAdvice(step)))
  }
  return hazards
}

/** The options that belong to a column's type. */
function sizesOf({ limit, size, unsigned, precision, scale, array, enumType }: ColumnAttributes): ColumnAttributes {
  return { limit, size, unsigned, precision, scale, array, enumType }
}

export const plainColumnAdvice = ({ table, column: { name, type, options } }: StepOf<'addColumn'>): Advice =>
  advise(
    `Add a plain column, keep it up from the app, and fill it ${BACKFILL}:`,
    m('addColumn', table, name, options.type ?? type, sizesOf(options)),
  )

export const defaultLaterAdvice = ({ table, column: { name, type, options } }: StepOf<'addColumn'>): Advice[] => [
  advise(
    'Add the column first, and its default after:',
    m('addColumn', table, name, type, without(options, 'default', 'null')),
    m('changeColumnDefault', table, name, { from: null, to: options.default }),
  ),
  advise(`Then fill the old rows ${BACKFILL}.`),
]

export const fillHazard = (table: string, column: string): Hazard =>
  hazard(
    'The fill value is written by one UPDATE, which locks every row that it changes.',
    advise(
      `Fill the nulls first, ${BACKFILL}. Then leave the value out: ${m('changeColumnNull', table, column, false)}`,
    ),
  )

export function notNullHazards(
  table: string,
  column: string,
  fill: ColumnDefault | undefined,
  state: MigrationState,
): Hazard[] {
  const hazards = fill == null ? [] : [fillHazard(table, column)]
  if (state.hasNotNullCheck(table, column) || state.column(table, column)?.null === false) return hazards
  const expression = `${state.quote(column)} IS NOT NULL`
  const name = `${truncateBytes(`${unqualified(table)}_${column}`, 54)}_not_null`
  return [
    ...hazards,
    hazard(
      'Setting NOT NULL blocks reads and writes while every row is checked.',
      advise(
        'Add a check that leaves the old rows for later:',
        m('addCheckConstraint', table, expression, { name, validate: false }),
      ),
      advise(
        'Then, in the next migration:',
        m('validateCheckConstraint', table, { name }),
        m('changeColumnNull', table, column, false),
        m('removeCheckConstraint', table, expression, { name }),
      ),
    ),
  ]
}

/** Whether PostgreSQL can change the type in its catalog alone, without rewriting the table. */
function avoidsTableRewrite(
  old: ColumnStructure,
  { type, options }: StepOf<'changeColumn'>,
  indexed: boolean,
): boolean {
  if (options.using || options.castAs || old.array !== (options.array ?? false)) return false
  if (options.collation !== undefined && (options.collation ?? undefined) !== old.collation) return false
  if (old.enum) return old.enum.name === (options.enumType ?? type)
  const grows = (from: number | undefined, to: number | null | undefined): boolean =>
    to == null || (from !== undefined && to >= from)
  const both = (...types: string[]): boolean => types.includes(old.type) && types.includes(type)
  if (both('string', 'text')) return type === 'text' || grows(old.limit, options.limit)
  if (both('string', 'text', 'citext')) return !indexed && options.limit == null
  if (both('decimal', 'numeric')) {
    return options.precision == null || (grows(old.precision, options.precision) && (options.scale ?? 0) === old.scale)
  }
  // Joinery's connections are in UTC, where a timestamp is the same with and without its zone.
  if (both('datetime', 'timestamp', 'timestamptz') || both('time')) return grows(old.precision ?? 6, options.precision)
  const bytes = (name: string, limit: number | null | undefined): number =>
    name === 'bigint' || Number(limit) > 4 ? 8 : limit != null && limit <= 2 ? 2 : 4
  if (both('integer', 'bigint')) return bytes(old.type, old.limit) === bytes(type, options.limit)
  return (old.type === type && options.limit == null) || (old.type === 'cidr' && type === 'inet')
}

export function changeColumnHazards(step: StepOf<'changeColumn'>, state: MigrationState): Hazard[] {
  const { table, column, type, options } = step
  const old = state.column(table, column)
  if (!old || !avoidsTableRewrite(old, step, state.isIndexed(table, column)))
    return [hazard(`Changing the type ${REWRITES}.`, ...replaceTypeAdvice(step, state))]
  const hazards = options.null === false ? notNullHazards(table, column, undefined, state) : []
  const checks = state.checksOn(table, column)
  if (checks.length === 0) return hazards
  const from = { ...old.typeOptions }
  return [
    ...hazards,
    hazard(
      "Changing the type tests every row against the column's checks again, which blocks reads and writes.",
      advise(
        'Take the checks off for the change, and put them back unvalidated:',
        ...checks.map(({ expression, name }) => m('removeCheckConstraint', table, expression, { name })),
        m('changeColumn', table, column, type, { ...options, from }),
        ...checks.map(({ expression, name }) => m('addCheckConstraint', table, expression, { name, validate: false })),
      ),
      advise(
        'Then, in the next migration:',
        ...checks.map(({ expression, name }) => m('validateCheckConstraint', table, name ? { name } : { expression })),
      ),
    ),
  ]
}

export function replaceTypeAdvice(
  { table, column, type, options }: StepOf<'changeColumn'>,
  state: MigrationState,
): Advice[] {
  return replaceColumnAdvice({ table, column, state }, [`${truncateBytes(column, 59)}_new`, type, sizesOf(options)])
}

export function renameColumnHazard({ table, column, to }: StepOf<'renameColumn'>, state: MigrationState): Hazard {
  const old = state.column(table, column)
  const { type, ...sizes } = old?.typeOptions ?? { type: 'string' }
  return hazard(
    'Renaming a column breaks the running app, which still uses the old name.',
    ...replaceColumnAdvice({ table, column, state }, [to, type, sizes]),
  )
}

function replaceColumnAdvice(
  { table, column, state }: { table: string; column: string; state: MigrationState },
  added: [name: string, type: string, options: ColumnOptions],
): Advice[] {
  if (state.isInKey(table, column)) return [NO_SAFE_FORM]
  const removal = removeColumnCode(table, column, state)
  return [
    advise('Add a new column:', m('addColumn', table, ...added)),
    advise(`Write to both, fill the new one ${BACKFILL}, and move the reads to it.`),
    ...(removal.length > 1 ? [advise('Whatever else the next step removes, add for the new column first.')] : []),
    advise(`Once no model or view uses the old one, remove it ${WITH_SAFETY_ASSURED}:`, ...removal),
  ]
}

export function removeColumnsHazard({ table, columns }: StepOf<'removeColumns'>, state: MigrationState): Hazard {
  return hazard(
    'Removing a column breaks the running app, whose models still select it.',
    advise(
      `Take its @column() out of the model, and deploy. Then remove it ${WITH_SAFETY_ASSURED}:`,
      ...new Set(columns.flatMap((column) => removeColumnCode(table, column, state))),
    ),
  )
}
