import { joinTableName, pascalCase, pluralize, singularize, underscore } from '@joinery/database'
import {
  isReservedClassName,
  type ModelPlan,
  type PlannedAssociation,
  planColumn,
  propertyName,
  wordsOf,
} from './model-source.ts'
import { findTable, isUniqueBy, type KnownTable } from './tables.ts'

/** A column that holds the key of another table's row. */
interface Pointer {
  readonly column: string
  readonly to: KnownTable
}

type Plans = ReadonlyMap<KnownTable, ModelPlan>

/** The models of a database, with their associations, and the tables that cannot have one. */
export function inferModels(tables: readonly KnownTable[]): { models: ModelPlan[]; keyless: string[] } {
  const pointers = new Map(tables.map((table) => [table, pointersOf(table, tables)]))
  const pointedAt = new Set([...pointers.values()].flat().map((pointer) => pointer.to))
  const isJoin = (table: KnownTable): boolean =>
    !pointedAt.has(table) && holdsOnlyLinks(table, pointers.get(table) ?? [])

  const plans = new Map<KnownTable, ModelPlan>()
  const keyless: string[] = []
  for (const table of tables.filter((each) => !isJoin(each))) {
    const { primaryKey, uniqueKeys, columns } = table.info
    const required = uniqueKeys.find((key) => columns.every((column) => !key.includes(column.name) || !column.nullable))
    if (primaryKey.length === 0 && !required) {
      keyless.push(table.name)
      continue
    }
    const plan: ModelPlan = {
      name: classNameOf(table, plans),
      table: table.name,
      primaryKey: primaryKey.length > 0 ? undefined : required,
      columns: [],
      associations: [],
    }
    for (const column of columns)
      planColumn(plan, { ...column, nullable: column.nullable && !primaryKey.includes(column.name) })
    plans.set(table, plan)
  }
  for (const [table, own] of pointers) if (isJoin(table)) addManyToMany(plans, table, own)
  for (const [table, own] of pointers) if (plans.has(table)) addOneToMany(plans, table, own)
  return { models: [...plans.values()], keyless }
}

function classNameOf(table: KnownTable, plans: Plans): string {
  const stem = pascalCase(singularize(wordsOf(table.name))).replace(/^(?!\p{ID_Start})/u, 'Table')
  const usable = isReservedClassName(stem) ? `${stem}Record` : stem
  // Two classes that differ only in case would share a file on some systems.
  const taken = new Set([...plans.values()].map((plan) => plan.name.toLowerCase()))
  let name = usable
  for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${usable}${count}`
  return name
}

function keyOf({ info }: KnownTable): KnownTable['info']['columns'][number] | undefined {
  const key = info.primaryKey.length === 1 ? info.columns.find(({ name }) => name === info.primaryKey[0]) : undefined
  return key && !key.array && ['integer', 'string', 'uuid'].includes(key.kind) ? key : undefined
}

/** By foreign keys, and where there is none by Rails' convention: `person_id` points at `people`. */
function pointersOf(table: KnownTable, tables: readonly KnownTable[]): Pointer[] {
  return table.info.columns.flatMap(({ name: column, kind, array }) => {
    const declared = table.foreignKeys.find(({ columns }) => columns.length === 1 && columns[0] === column)
    const stem = /^(.+)_id$/.exec(column)?.[1]
    const guessed = stem && !isPolymorphic(table, stem) ? pluralize(stem) : ''
    const to = findTable(tables, declared?.toTable ?? guessed)
    const key = to && keyOf(to)
    if (!to || !key || array || (to === table && key.name === column)) return []
    const fits = declared ? declared.toColumns[0]?.toLowerCase() === key.name.toLowerCase() : key.kind === kind
    return fits ? [{ column, to }] : []
  })
}

const isPolymorphic = ({ info, foreignKeys }: KnownTable, stem: string): boolean =>
  info.columns.some(({ name, kind }) => name === `${stem}_type` && kind === 'string') &&
  info.columns.some(({ name }) => name === `${stem}_id`) &&
  !foreignKeys.some(({ columns }) => columns.includes(`${stem}_id`))

function holdsOnlyLinks(table: KnownTable, pointers: readonly Pointer[]): boolean {
  const pair = pointers.map((pointer) => pointer.column)
  const others = table.info.columns.filter(({ name }) => ![...pair, 'created_at', 'updated_at'].includes(name))
  // With an id and no unique pair, its rows are things in their own right, such as orders.
  const isBare = others.length === 0 || (others.length === 1 && others[0].autoIncrement && isUniqueBy(table, pair))
  return pair.length === 2 && isBare
}

function associate(plan: ModelPlan, name: string, association: Omit<PlannedAssociation, 'property'>): string {
  const property = propertyName(plan, name)
  plan.associations.push({ ...association, property })
  return property
}

const nounOf = (plan: ModelPlan): string => underscore(plan.name)
const stemOf = (column: string): string => wordsOf(column).replace(/_id$/, '')
const unlessUsual = (column: string, stem: string): string | undefined => (column === `${stem}_id` ? undefined : column)

function addManyToMany(plans: Plans, table: KnownTable, pair: readonly Pointer[]): void {
  const ends = pair.map(({ to }) => plans.get(to) as ModelPlan)
  // What the table's name says beyond the two ends: `owned`, in `person_building_owned`.
  const known = ends.flatMap((end) => nounOf(end).split('_'))
  const role = wordsOf(table.name)
    .split('_')
    .filter(
      (word) => ![...known, 'to', 'and', 'join', 'link', 'map'].includes(singularize(word)) && !known.includes(word),
    )
    .join('_')
  for (const [near, far] of [
    [0, 1],
    [1, 0],
  ]) {
    const [owner, target] = [ends[near], ends[far]]
    const stem = stemOf(pair[far].column)
    let name = pluralize(stem === nounOf(target) || stem.length < 2 ? nounOf(target) : stem)
    if (stem === nounOf(target) && owner === target) name = `inverse_${pluralize(stemOf(pair[near].column))}`
    else if (stem === nounOf(target) && role) name = `${role}${near === 1 && role.endsWith('ed') ? '_by' : ''}_${name}`
    associate(owner, name, {
      kind: 'hasAndBelongsToMany',
      target: target.name,
      options: {
        joinTable: table.name === joinTableName(owner.table, target.table) ? undefined : table.name,
        foreignKey: unlessUsual(pair[near].column, nounOf(owner)),
        associationForeignKey: unlessUsual(pair[far].column, nounOf(target)),
      },
    })
  }
}

function addOneToMany(plans: Plans, table: KnownTable, pointers: readonly Pointer[]): void {
  const child = plans.get(table) as ModelPlan
  const links = pointers.map(({ column, to }) => {
    const parent = plans.get(to) as ModelPlan
    const stem = stemOf(column)
    const source = propertyName(child, stem === wordsOf(column) ? `${stem}_${nounOf(parent)}` : stem)
    const options = { foreignKey: unlessUsual(column, underscore(source)) }
    associate(child, source, { kind: 'belongsTo', target: parent.name, options })
    const isOne = isUniqueBy(table, [column])
    const noun = isOne ? nounOf(child) : pluralize(nounOf(child))
    const shared = pointers.filter((other) => other.to === to).length > 1
    const name =
      parent === child && stem === 'parent' ? 'children' : shared || parent === child ? `${noun}_as_${stem}` : noun
    const through = associate(parent, name, {
      kind: isOne ? 'hasOne' : 'hasMany',
      target: child.name,
      options: { foreignKey: unlessUsual(column, nounOf(parent)) },
    })
    return { parent, source, through, isOne }
  })
  // A pair that is unique, with more columns beside it, is a link that carries data.
  if (
    links.length === 2 &&
    links.every(({ isOne }) => !isOne) &&
    isUniqueBy(
      table,
      pointers.map(({ column }) => column),
    )
  ) {
    for (const [{ parent, through }, far] of [links, links.toReversed()]) {
      associate(parent, `${pluralize(underscore(far.source))}_through_${pluralize(nounOf(child))}`, {
        kind: 'hasMany',
        target: far.parent.name,
        options: { through, source: far.source },
      })
    }
  }
  for (const { name } of table.info.columns) {
    const stem = /^(.+)_type$/.exec(name)?.[1]
    if (stem && isPolymorphic(table, stem) && underscore(propertyName(child, stem)) === stem) {
      associate(child, stem, { kind: 'belongsTo', target: undefined, options: { polymorphic: true } })
    }
  }
}
