import { type ColumnInfo, camelCase, tableize, underscore, type ValueKind } from '@joinery/database'
import type { AssociationKind } from '../declare/declarations.ts'
import { Model } from '../model.ts'

/** A model that is to be written as a file. */
export interface ModelPlan {
  readonly name: string
  readonly table: string
  /** Where the table has no key of its own. */
  readonly primaryKey?: readonly string[] | undefined
  readonly columns: PlannedColumn[]
  readonly associations: PlannedAssociation[]
}

export interface PlannedColumn {
  readonly property: string
  readonly column: string
  readonly type: string
}

export interface PlannedAssociation {
  readonly property: string
  readonly kind: AssociationKind
  /** The class at the far end. A polymorphic association has none. */
  readonly target: string | undefined
  readonly options: Readonly<Record<string, string | boolean | undefined>>
}

const TYPES: Record<ValueKind, string> = {
  integer: 'number',
  float: 'number',
  decimal: 'string',
  boolean: 'boolean',
  string: 'string',
  uuid: 'string',
  datetime: 'Date',
  date: 'string',
  time: 'string',
  json: 'unknown',
  binary: 'Buffer',
  other: 'unknown',
}

/** The words of any name, in snake case. */
export const wordsOf = (name: string): string =>
  underscore(name.replace(/[^\p{ID_Continue}]+/gu, '_'))
    .replace(/^_+|_+$/g, '')
    .replace(/__+/g, '_')

/** A property for `name` that hides nothing of `Model`, and is not yet in the plan. */
export function propertyName(plan: ModelPlan, name: string): string {
  const stem = camelCase(wordsOf(name))
    .replace(/^(?!\p{ID_Start})/u, '_')
    .replace(/^_$/, 'value')
  const usable = stem in Model.prototype || stem === 'then' ? `${stem}Value` : stem
  const taken = new Set([...plan.columns, ...plan.associations].map(({ property }) => property))
  let property = usable
  for (let count = 2; taken.has(property); count++) property = `${usable}${count}`
  return property
}

export function planColumn(
  plan: ModelPlan,
  { name, kind, array, nullable }: Pick<ColumnInfo, 'name' | 'kind' | 'array' | 'nullable'>,
): void {
  const base = `${TYPES[kind]}${array ? '[]' : ''}`
  const type = nullable && base !== 'unknown' ? `${base} | null` : base
  plan.columns.push({ property: propertyName(plan, name), column: name, type })
}

/** Names that a model's file needs for something else. */
export const isReservedClassName = (name: string): boolean =>
  [
    'Model',
    'Collection',
    'Reference',
    'Date',
    'Buffer',
    'Object',
    'Promise',
    'Symbol',
    'Reflect',
    'TypeError',
    'WeakMap',
  ].includes(name)

/** `LineItem` is in `line-item.ts`. */
export const fileNameOf = (className: string): string => `${underscore(className).replaceAll('_', '-')}.ts`

function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`
  if (typeof value !== 'string') return `${value}`
  return `'${JSON.stringify(value).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`
}

function optionsCode(options: Readonly<Record<string, unknown>>, ...first: string[]): string {
  const given = Object.entries(options).filter(([, value]) => value !== undefined)
  const entries = [...first, ...given.map(([key, value]) => `${key}: ${literal(value)}`)]
  return entries.length > 0 ? `{ ${entries.join(', ')} }` : ''
}

const isCollection = ({ kind }: PlannedAssociation): boolean => kind === 'hasMany' || kind === 'hasAndBelongsToMany'

/** The text of a model's file. `pathTo` gives the path by which it imports another class. */
export function modelSource(plan: ModelPlan, pathTo: (className: string) => string): string {
  const { name, table, primaryKey, columns, associations } = plan
  const imported = new Set(['column', 'Model', 'model'])
  for (const each of associations)
    imported.add(each.kind).add(isCollection(each) ? 'type Collection' : 'type Reference')
  const bare = (text: string): string => text.replace('type ', '').toLowerCase()
  const targets = new Set(associations.flatMap(({ target }) => (target && target !== name ? [target] : [])))
  return [
    `import { ${[...imported].sort((a, b) => bare(a).localeCompare(bare(b), 'en')).join(', ')} } from 'joinery'`,
    ...[...targets].sort().map((target) => `import { ${target} } from ${literal(pathTo(target))}`),
    '',
    `@model(${optionsCode({ table: table === tableize(name) ? undefined : table, primaryKey })})`,
    `export class ${name} extends Model {`,
    ...columns.map(({ property, column, type }) => {
      const options = optionsCode({ name: column === underscore(property) ? undefined : column })
      return `  @column(${options}) ${property}!: ${type}`
    }),
    ...associations.flatMap((each) => [
      '',
      // A function, not a name, so that importing one model loads those that it leads to.
      `  @${each.kind}(${optionsCode(each.options, ...(each.target ? [`className: () => ${each.target}`] : []))})`,
      `  ${each.property}!: ${isCollection(each) ? 'Collection' : 'Reference'}<${each.target ?? 'Model'}>`,
    ]),
    '}',
    '',
  ].join('\n')
}
