import { joinTableName, pluralize, singularize, underscore } from '@joinery/database'
import { type ModelPlan, type PlannedAssociation, propertyName, toSnakeCase } from '../generate/model-plan.ts'
import { isUniqueBy, type KnownTable } from '../models/tables.ts'
import type { Reference } from './references.ts'

export type Plans = ReadonlyMap<KnownTable, ModelPlan>

function associate(plan: ModelPlan, name: string, association: Omit<PlannedAssociation, 'property'>): string {
  const property = propertyName(plan, name)
  plan.associations.push({ ...association, property })
  return property
}

const nounOf = (plan: ModelPlan): string => underscore(plan.name)
/** The name of a reference: `shed`, for `shed_id`, and for `shed_number` if that references the column `number`. */
const stemOf = ({ column, primaryKey = 'id' }: Reference): string =>
  toSnakeCase(column).replace(new RegExp(`_(id|${toSnakeCase(primaryKey)})$`), '')
const unlessDefault = (column: string, stem: string): string | undefined =>
  column === `${stem}_id` ? undefined : column

export function addManyToMany(plans: Plans, table: KnownTable, pair: readonly Reference[]): void {
  const ends = pair.map(({ to }) => plans.get(to) as ModelPlan)
  // The role is what the join table's name says beyond its two models: `owned`, in `person_building_owned`.
  const known = ends.flatMap((end) => nounOf(end).split('_'))
  const role = toSnakeCase(table.name)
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
    const stem = stemOf(pair[far])
    // Prisma calls the two columns A and B.
    const isLetter = stem.length < 2
    const isPlain = stem === nounOf(target) || isLetter
    let name = pluralize(isPlain ? nounOf(target) : stem)
    if (isLetter && owner === target) name = `${role || name}_${stem}`
    else if (isPlain && owner === target) name = `inverse_${pluralize(stemOf(pair[near]))}`
    else if (isPlain && role) name = `${role}${near === 1 && role.endsWith('ed') ? '_by' : ''}_${name}`
    associate(owner, name, {
      kind: 'hasAndBelongsToMany',
      target: target.name,
      options: {
        joinTable: table.name === joinTableName(owner.table, target.table) ? undefined : table.name,
        foreignKey: unlessDefault(pair[near].column, nounOf(owner)),
        associationForeignKey: unlessDefault(pair[far].column, nounOf(target)),
        primaryKey: pair[near].primaryKey,
        associationPrimaryKey: pair[far].primaryKey,
      },
    })
  }
}

export function addOneToMany(plans: Plans, table: KnownTable, references: readonly Reference[]): void {
  const child = plans.get(table) as ModelPlan
  const links = references.map((reference) => {
    const { column, to, primaryKey, required } = reference
    const parent = plans.get(to) as ModelPlan
    const stem = stemOf(reference)
    // A column called `owner` already takes that property, so its association gets a longer name.
    const source = propertyName(child, stem === toSnakeCase(column) ? `${stem}_${nounOf(parent)}` : stem)
    const options = {
      foreignKey: unlessDefault(column, underscore(source)),
      primaryKey,
      required: required || undefined,
    }
    associate(child, source, { kind: 'belongsTo', target: parent.name, options })
    const isOne = isUniqueBy(table, [column])
    const noun = isOne ? nounOf(child) : pluralize(nounOf(child))
    const shared = references.filter((other) => other.to === to).length > 1
    const name =
      parent === child && stem === 'parent' ? 'children' : shared || parent === child ? `${noun}_as_${stem}` : noun
    const through = associate(parent, name, {
      kind: isOne ? 'hasOne' : 'hasMany',
      target: child.name,
      options: { foreignKey: unlessDefault(column, nounOf(parent)), primaryKey },
    })
    return { parent, source, through, isOne }
  })
  // A table with a unique pair of references and further columns is a join model, so both ends get a `through`
  // association.
  if (
    links.length === 2 &&
    links.every(({ isOne }) => !isOne) &&
    isUniqueBy(
      table,
      references.map(({ column }) => column),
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
}

/** Adds a polymorphic `belongsTo`, whose columns follow from its name. Returns false if that exact name is taken. */
export function addPolymorphic(plan: ModelPlan, stem: string): boolean {
  if (underscore(propertyName(plan, stem)) !== stem) return false
  associate(plan, stem, { kind: 'belongsTo', target: undefined, options: { polymorphic: true } })
  return true
}
