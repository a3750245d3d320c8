import { isDeepStrictEqual } from 'node:util'
import { InvalidArgument, isStrayJoinTableName, joinTableName, pluralize, singularize } from '@joinery/database'
import { blockCode, callCode, columnCode, migrationCode } from '@joinery/schema'
import type { Project } from '../project/project.ts'
import { columnsOf, type Field, inNewTable } from './fields.ts'

export function refuseRepeats(fields: readonly Field[]): void {
  const twice = fields.flatMap(columnsOf).find((column, at, columns) => columns.indexOf(column) !== at)
  if (twice !== undefined) throw new InvalidArgument(`The column "${twice}" is given twice. Remove one.`)
}

const enumName = (table: string, { name }: Field): string => `${singularize(table)}_${name}`

/** The calls that create or drop the types of the enums among these fields. */
const enumCalls = (command: string, table: string, fields: readonly Field[]): string[] =>
  fields.flatMap((field) => (field.labels ? [callCode(command, enumName(table, field), field.labels)] : []))

/** Quoted parts keep their case: the name of a domain or an enum, or the values of MySQL's `enum(…)`. */
const lowerCaseType = (sqlType: string | undefined): string | undefined =>
  sqlType?.replace(/("[^"]*"|'[^']*')|[A-Z]+/g, (all, quoted) => quoted ?? all.toLowerCase())

function optionsOf(table: string, field: Field): object {
  const { name, type, options, polymorphic, target, labels } = field
  const index = field.index === 'unique' ? { unique: true } : field.index && true
  if (type !== 'references') return { enumType: labels && enumName(table, field), ...options, index }
  const toTable = target?.table === pluralize(name) ? undefined : target?.table
  const primaryKey = target?.key?.name === 'id' ? undefined : target?.key?.name
  return {
    type: target?.key?.kind === 'integer' ? undefined : lowerCaseType(target?.key?.sqlType),
    // MySQL refuses a foreign key between texts of two collations.
    collation: target?.key?.collation,
    ...options,
    polymorphic,
    foreignKey: target && (toTable || primaryKey ? { toTable, primaryKey } : true),
    index: index === true ? undefined : index,
  }
}

export interface GeneratedMigration {
  readonly source: string
  /** What was guessed, or left for the user to fill in. */
  readonly note?: string
}

/** A migration whose body follows from its name, which is in snake case. `table` stands in for `tableToChange`. */
export function generateMigration(name: string, fields: readonly Field[], table?: string): GeneratedMigration {
  const { lines, note } = bodyOf(name, fields, table)
  return { source: fileOf(lines), note }
}

/** The migration that creates a model's table. */
export const generateTable = (table: string, fields: readonly Field[]): string => fileOf(createTable(table, fields))

/** The migration that adds these fields to a table. There is at least one. */
export const generateColumns = (table: string, fields: readonly Field[]): string =>
  fileOf(addColumnsCode(table, fields))

export const addColumnsCode = (table: string, fields: readonly Field[]): string[] =>
  fields.length > 0 ? changeTable('add', '', table, fields).lines : []

export const fileOf = (lines: readonly string[]): string =>
  `import { defineMigration } from 'joinery'\n\n${migrationCode(lines)}`

type Body = { lines: string[]; note?: string }

const matchChange = (name: string): RegExpExecArray | null =>
  /^(add)_(\w+)_to_(\w+?)(?:_table)?$/.exec(name) ?? /^(remove)_(\w+)_from_(\w+?)(?:_table)?$/.exec(name)

/** The table in a name such as `add_age_to_people`. Undefined for any other name. */
export function tableToChange(name: string): string | undefined {
  const changed = matchChange(name)
  return changed ? pluralize(changed[3]) : undefined
}

function bodyOf(name: string, fields: readonly Field[], table = tableToChange(name)): Body {
  const created = /^create_(\w+?)(?:_table)?$/.exec(name)
  if (created) return { lines: createTable(pluralize(created[1]), fields) }
  const changed = matchChange(name)
  if (changed && table) return changeTable(changed[1], changed[2], table, fields)
  if (fields.length === 0) return { lines: EMPTY }
  throw new InvalidArgument(
    `The name "${name}" does not say what to do with the fields. Name it like create_people, add_age_to_people or remove_age_from_people.`,
  )
}

const EMPTY = ["// For example: m.addColumn('people', 'age', 'integer')"]

function createTable(table: string, fields: readonly Field[]): string[] {
  refuseRepeats(fields)
  const own = fields.find(({ name }) => ['id', 'created_at', 'updated_at'].includes(name))
  if (own) throw new InvalidArgument(`A new table gets the column "${own.name}" by itself. Leave that field out.`)
  return createTableCode(table, [...fields.map((field) => inNewTable(field, table)), ...TIMESTAMPS])
}

const TIMESTAMPS = ['created_at', 'updated_at'].map(
  (name): Field => ({ name, type: 'datetime', options: { null: false }, index: undefined, optional: false }),
)

/** The lines that create a table with these fields, and with the key that `tableOptions` describe. `more` ends its block. */
export function createTableCode(
  table: string,
  fields: readonly Field[],
  tableOptions: object = {},
  more: readonly string[] = [],
): string[] {
  const timestamps = TIMESTAMPS.flatMap((each) => fields.filter((field) => isDeepStrictEqual(field, each)))
  const hasBoth = timestamps.length === TIMESTAMPS.length
  const columns = fields
    .filter((field) => !hasBoth || !timestamps.includes(field))
    .map((field) =>
      field.type === 'references'
        ? callCode('t.references', field.name, optionsOf(table, field))
        : columnCode(field.name, field.type, optionsOf(table, field)),
    )
  const body = [...columns, ...(hasBoth ? ['t.timestamps()'] : []), ...more]
  return [
    ...enumCalls('m.createEnum', table, fields),
    ...blockCode(callCode('m.createTable', table, tableOptions), body),
  ]
}

/**
 * The usual name of a join table, unless that is in neither table's schema, or would put the links of all tenants in a
 * shared one. The table then goes beside the first of the two, or beside the one that has no schema.
 */
export function usableJoinTableName(one: string, other: string, { tenants }: Pick<Project, 'tenants'>): string {
  const [first, second] = [one, other].map((table) => table.slice(0, table.indexOf('.') + 1))
  const mixesTenants = tenants !== undefined && first !== second
  if (!mixesTenants && !isStrayJoinTableName(one, other)) return joinTableName(one, other)
  return (second && first) + joinTableName(one.slice(first.length), other.slice(second.length))
}

/** The call that creates a constrained join table, without the options that are its defaults. */
export function joinTableCode(
  table: string,
  [one, other]: readonly { readonly table: string; readonly column: string; readonly key?: string | undefined }[],
  position?: boolean,
): string {
  const isDefault = [one, other].every((end) => end.column === `${singularize(end.table.replace(/.*\./, ''))}_id`)
  return callCode('m.createJoinTable', one.table, other.table, {
    tableName: table === joinTableName(one.table, other.table) ? undefined : table,
    columns: isDefault ? undefined : [one.column, other.column],
    toColumns: one.key || other.key ? [one.key ?? null, other.key ?? null] : undefined,
    constrained: true,
    position: position || undefined,
  })
}

function changeTable(verb: string, subject: string, table: string, fields: readonly Field[]): Body {
  refuseRepeats(fields)
  if (fields.length > 0) {
    const lines = fields.map((field) => {
      const options = optionsOf(table, field)
      if (field.type === 'references') return callCode(`m.${verb}Reference`, table, field.name, options)
      return callCode(`m.${verb}Column`, table, field.name, field.type, options)
    })
    if (verb === 'add') return { lines: [...enumCalls('m.createEnum', table, fields), ...lines] }
    return { lines: [...lines, ...enumCalls('m.dropEnum', table, fields)] }
  }
  if (subject === 'timestamps') return { lines: [callCode(`m.${verb}Timestamps`, table)] }
  if (/(^|_)(index(es)?|keys?|constraints?|checks?|columns?|fields?|ref(erence)?s?|defaults?)(_|$)/.test(subject))
    return { lines: EMPTY }
  const names = subject.split('_and_')
  if (verb === 'add') {
    const note = `No type was given, so ${names.join(' and ')} will hold strings. For another type, edit the file.`
    return { lines: names.map((name) => callCode('m.addColumn', table, name, 'string')), note }
  }
  const note = "No type was given, so this cannot be rolled back until you add the column's type as the third argument."
  return { lines: names.map((name) => callCode('m.removeColumn', table, name)), note }
}

/** The two tables that a name such as `create_join_table_posts_tags` joins. Undefined for any other name. */
export function tablesToJoin(name: string, fields: readonly Field[]): string[] | undefined {
  const joined = /^create_(?:\w*?_)?join_table(?:_(\w+))?$/.exec(name)
  if (!joined) return undefined
  const subject = joined[1] ?? name.slice('create_'.length, -'_join_table'.length)
  const [one, other] = (fields.length > 0 ? fields.map(({ name }) => name.replace(/_id$/, '')) : tablesIn(subject)).map(
    pluralize,
  )
  if (!one || !other || fields.length > 2) {
    throw new InvalidArgument(
      'Cannot tell which two tables to join. Give them after the name, as in: create_join_table line_items orders',
    )
  }
  return [one, other]
}

/** The two tables in `line_items_orders`, if there is just one way to read it. */
function tablesIn(subject: string): string[] {
  const words = subject.split('_')
  if (words.length === 2) return words
  if (words.includes('and')) return subject.split('_and_').length === 2 ? subject.split('_and_') : []
  const ends = words.slice(0, -1).flatMap((word, at) => (singularize(word) !== word ? [at + 1] : []))
  return ends.length === 1 ? [words.slice(0, ends[0]).join('_'), words.slice(ends[0]).join('_')] : []
}
