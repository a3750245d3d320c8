import { type ColumnInfo, type DialectName, pascalCase, singularize } from '@joinery/database'
import type { TableStructure } from '@joinery/schema'
import { isReservedClassName, type ModelPlan, planColumn, toSnakeCase } from '../generate/model-plan.ts'
import { isUniqueBy, type KnownTable, transactionWarnings, typedColumns } from '../models/tables.ts'
import type { DeclaredClasses } from '../project/models.ts'
import { addManyToMany, addOneToMany, addPolymorphic, type Plans } from './associations.ts'
import { findReferences, keyOf, type Reference } from './references.ts'

// These match the timestamp columns of Rails, Prisma and Ecto.
const CREATED = /^(created|inserted)_at$/
const UPDATED = /^updated_at$/

/** The models of a database, with their associations, and a sentence for each thing that they leave out. */
export function inferModels(
  tables: readonly TableStructure[],
  { dialect, declared }: { dialect: DialectName; declared: DeclaredClasses },
): { models: ModelPlan[]; warnings: string[] } {
  const links = findReferences(tables)
  const referenced = new Set([...links.values()].flatMap(({ references }) => references.map(({ to }) => to)))
  const plans = new Map<KnownTable, ModelPlan>()
  const joins = new Map<KnownTable, Reference[]>()
  const warnings: string[] = []
  for (const [table, { references }] of links) {
    if (!referenced.has(table) && isJoinTable(table, references)) joins.set(table, references)
    else if (keyOf(table)) plans.set(table, planTable(table, classNameOf(table, plans, declared), dialect))
    else warnings.push(`The table ${table.name} has no primary or unique key, so it got no model.`)
  }
  for (const [table, pair] of joins) addManyToMany(plans, table, pair)

  const unmatched: string[] = []
  for (const [table, found] of links) {
    const plan = plans.get(table)
    warnings.push(...found.warnings)
    if (!plan) continue
    addOneToMany(plans, table, found.references)
    unmatched.push(...found.unmatched)
    for (const stem of found.polymorphic) {
      const guess = `${table.name}.${stem}_type is taken to hold the names of models.`
      if (addPolymorphic(plan, stem)) warnings.push(`${guess} Add @hasMany({ as }) to those that it names.`)
      else unmatched.push(`${table.name}.${stem}_id`)
    }
  }
  warnings.push(
    ...listed('These columns are named like keys, but have no foreign key, and got no association', unmatched),
  )
  const modelled = tables.filter((table) => plans.has(table))
  return {
    models: [...plans.values()],
    warnings: [...warnings, ...columnWarnings(modelled, dialect), ...transactionWarnings(tables)],
  }
}

const listed = (sentence: string, names: readonly string[]): string[] =>
  names.length > 0 ? [`${sentence}: ${names.join(', ')}.`] : []

function columnWarnings(tables: readonly TableStructure[], dialect: DialectName): string[] {
  const about = (sentence: string, test: (column: ColumnInfo, table: TableStructure) => boolean): string[] =>
    listed(
      sentence,
      tables.flatMap((table) =>
        typedColumns(table, dialect).flatMap((column) => (test(column, table) ? `${table.name}.${column.name}` : [])),
      ),
    )
  return [
    ...about(
      'The database has no default for these keys, so create must be given them',
      ({ name, defaultSql, autoIncrement }, table) =>
        name === 'id' && keyOf(table)?.join() === name && defaultSql === null && !autoIncrement,
    ),
    ...about(
      'These columns are named like timestamps, but their type is not a time, so Joinery does not fill them in',
      ({ name, kind }) => kind !== 'datetime' && [CREATED, UPDATED].some((each) => each.test(toSnakeCase(name))),
    ),
    ...about(
      'These columns may mark deleted rows. Such rows are read like any other, until the model has @model({ softDelete })',
      ({ name, kind, nullable }) =>
        kind === 'datetime' && nullable && /^(deleted|discarded)_at$/.test(toSnakeCase(name)),
    ),
    ...about(
      "These columns may order a list. Nothing keeps them up, until the association has position: 'column'",
      ({ name, kind }, { info }) =>
        kind === 'integer' && name === 'position' && info.columns.some((each) => /(_id|Id)$/.test(each.name)),
    ),
    ...about(
      'These columns have a type that does not tell what they hold, so their properties are unknown',
      ({ kind }) => kind === 'other',
    ),
  ]
}

function planTable(table: TableStructure, name: string, dialect: DialectName): ModelPlan {
  const times = table.info.columns.filter(({ kind, array, generated }) => kind === 'datetime' && !array && !generated)
  const timeOf = (defaultName: string, pattern: RegExp): string | undefined =>
    (times.find((each) => each.name === defaultName) ?? times.find((each) => pattern.test(toSnakeCase(each.name))))
      ?.name
  const [created, updated] = [timeOf('created_at', CREATED), timeOf('updated_at', UPDATED)]
  const areDefault = (created ?? 'created_at') === 'created_at' && (updated ?? 'updated_at') === 'updated_at'
  const plan: ModelPlan = {
    name,
    table: table.name,
    primaryKey: table.info.primaryKey.length > 0 ? undefined : keyOf(table),
    timestamps: areDefault ? undefined : { created, updated },
    columns: [],
    associations: [],
  }
  for (const column of typedColumns(table, dialect)) planColumn(plan, column)
  return plan
}

/** The class that the project has for the table, or else a name that no model of another table has. */
function classNameOf(table: KnownTable, plans: Plans, declared: DeclaredClasses): string {
  const classes = [...declared.values()]
  const own = classes.find(({ name, model }) => model?.table === table.name && model.name === name)
  if (own) return own.name
  const others = classes.filter(({ model }) => model && model.table !== table.name)
  const stem = pascalCase(singularize(toSnakeCase(table.name))).replace(/^(?!\p{ID_Start})/u, 'Table')
  const usable = isReservedClassName(stem) ? `${stem}Record` : stem
  // Two classes that differ only in case would share a file on some systems.
  const taken = new Set([...plans.values(), ...others].map(({ name }) => name.toLowerCase()))
  let name = usable
  for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${usable}${count}`
  return name
}

function isJoinTable(table: KnownTable, references: readonly Reference[]): boolean {
  const pair = references.map((reference) => reference.column)
  const others = table.info.columns.filter(({ name }) => ![...pair, 'created_at', 'updated_at'].includes(name))
  // A table with an id and no unique pair is no join table: its rows are records in their own right, such as orders.
  const isBare = others.length === 0 || (others.length === 1 && others[0].autoIncrement && isUniqueBy(table, pair))
  return pair.length === 2 && isBare
}
