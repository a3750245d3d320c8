import { didYouMean, InvalidArgument, pluralize, show, singularize, underscore } from '@joinery/database'
import { blockCode, callCode, columnCode, migrationCode } from './code.ts'
import type { ColumnOptions } from './options.ts'

/** A column or reference, from `name:type` on the command line. */
export interface Field {
  readonly name: string
  readonly type: string
  readonly options: Pick<ColumnOptions, 'limit' | 'precision' | 'scale' | 'null'>
  readonly index: 'plain' | 'unique' | undefined
  readonly polymorphic: boolean
}

const TYPES =
  'string text integer bigint float decimal datetime timestamp time date binary boolean json jsonb uuid references'.split(
    ' ',
  )
const FIELD = /^([a-z_][a-z\d_]*)(?::(?:(\w+)(?:\{([^}]*)\})?(!)?)?)?(?::(\w+))?$/i

/** Reads `name[:type[{size}][!]][:index|:uniq]`, as Rails' generators do. */
export const readFields = (texts: readonly string[]): Field[] => texts.map(readField)

function refuseRepeats(fields: readonly Field[]): void {
  const twice = fields.flatMap(columnsOf).find((column, at, columns) => columns.indexOf(column) !== at)
  if (twice !== undefined) throw new InvalidArgument(`The column "${twice}" is given twice. Remove one.`)
}

function readField(text: string): Field {
  const [, name, first = 'string', size, required, last] = FIELD.exec(text) ?? []
  const refuse = (problem: string): never => {
    throw new InvalidArgument(`The field ${show(text)} ${problem}`)
  }
  if (!name) refuse('is not of the form name:type. Write it like title:string, email:string:uniq or author:references.')
  const [given, marker] = last === undefined && /^(index|uniq)$/.test(first) ? ['string', first] : [first, last]
  const type = /^belongs_?to$/i.test(given) ? 'references' : given
  // Unquoted, a shell turns price:decimal{8,2} into price:decimal8 and price:decimal2.
  if (/^decimal\d+!?$/.test(type)) refuse("has lost its braces to the shell. Quote it, as in 'price:decimal{8,2}'.")
  if (!TYPES.includes(type)) refuse(`has an unknown type.${didYouMean(type, TYPES)}`)
  if (marker !== undefined && !/^(index|uniq)$/.test(marker))
    refuse(`ends in "${marker}". Only index or uniq can follow the type.`)
  const polymorphic = type === 'references' && size === 'polymorphic'
  const [, one, two] = /^(\d+)(?:[,.-](\d+))?$/.exec(size ?? '') ?? []
  let sizes = {}
  if (one && type === 'decimal') sizes = { precision: Number(one), scale: two && Number(two) }
  else if (one && !two && /^(string|text|binary|integer)$/.test(type)) sizes = { limit: Number(one) }
  else if (size !== undefined && !polymorphic)
    refuse('has braces that do not suit its type. Write string{40}, decimal{8,2} or references{polymorphic}.')
  return {
    name: type === 'references' ? underscore(name).replace(/_id$/, '') : underscore(name),
    type,
    options: { ...sizes, null: required ? false : undefined },
    index: marker === undefined ? undefined : marker === 'uniq' ? 'unique' : 'plain',
    polymorphic,
  }
}

function columnsOf({ name, type, polymorphic }: Field): string[] {
  return type !== 'references' ? [name] : polymorphic ? [`${name}_type`, `${name}_id`] : [`${name}_id`]
}

function optionsOf(field: Field, { newTable }: { newTable: boolean }): object {
  const index = field.index === 'unique' ? { unique: true } : field.index && true
  if (field.type !== 'references') return { ...field.options, index }
  return {
    // The rows of a table that exists have nothing to point at yet.
    null: newTable ? false : field.options.null,
    ...(field.polymorphic ? { polymorphic: true } : { foreignKey: true }),
    index: index === true ? undefined : index,
  }
}

export interface GeneratedMigration {
  readonly source: string
  /** What was guessed, or left for the user to fill in. */
  readonly note?: string
}

/** A migration whose body follows from its name, which is in snake case. */
export function generateMigration(name: string, fields: readonly Field[]): GeneratedMigration {
  const { lines, note } = bodyOf(name, fields)
  return { source: fileOf(lines), note }
}

/** The migration that creates a model's table. */
export const generateTable = (table: string, fields: readonly Field[]): string => fileOf(createTable(table, fields))

const fileOf = (lines: readonly string[]): string =>
  `import { defineMigration } from 'joinery'\n\n${migrationCode(lines)}`

type Body = { lines: string[]; note?: string }

function bodyOf(name: string, fields: readonly Field[]): Body {
  const joined = /^create_(?:\w*?_)?join_table(?:_(\w+))?$/.exec(name)
  if (joined) return { lines: [joinTable(joined[1] ?? name.slice('create_'.length, -'_join_table'.length), fields)] }
  const created = /^create_(\w+?)(?:_table)?$/.exec(name)
  if (created) return { lines: createTable(pluralize(created[1]), fields) }
  const changed =
    /^(add)_(\w+)_to_(\w+?)(?:_table)?$/.exec(name) ?? /^(remove)_(\w+)_from_(\w+?)(?:_table)?$/.exec(name)
  if (changed) return changeTable(changed[1], changed[2], pluralize(changed[3]), fields)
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
  const columns = fields.map((field) => {
    const options = optionsOf(field, { newTable: true })
    return field.type === 'references'
      ? callCode('t.references', field.name, options)
      : columnCode(field.name, field.type, options)
  })
  return blockCode(callCode('m.createTable', table), [...columns, 't.timestamps()'])
}

function changeTable(verb: string, subject: string, table: string, fields: readonly Field[]): Body {
  refuseRepeats(fields)
  if (fields.length > 0) {
    const lines = fields.map((field) => {
      const options = optionsOf(field, { newTable: false })
      if (field.type === 'references') return callCode(`m.${verb}Reference`, table, field.name, options)
      return callCode(`m.${verb}Column`, table, field.name, field.type, options)
    })
    return { lines }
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

function joinTable(subject: string, fields: readonly Field[]): string {
  const [one, other] = (fields.length > 0 ? fields.map(({ name }) => name.replace(/_id$/, '')) : tablesIn(subject)).map(
    pluralize,
  )
  if (!one || !other || fields.length > 2) {
    throw new InvalidArgument(
      'Cannot tell which two tables to join. Give them after the name, as in: create_join_table line_items orders',
    )
  }
  const stem = singularize(one)
  const columns = one === other ? [`${stem}_id`, `other_${stem}_id`] : undefined
  return callCode('m.createJoinTable', one, other, { columns, constrained: true })
}

/** The two tables in `line_items_orders`, if there is just one way to read it. */
function tablesIn(subject: string): string[] {
  const words = subject.split('_')
  if (words.length === 2) return words
  if (words.includes('and')) return subject.split('_and_').length === 2 ? subject.split('_and_') : []
  const ends = words.slice(0, -1).flatMap((word, at) => (singularize(word) !== word ? [at + 1] : []))
  return ends.length === 1 ? [words.slice(0, ends[0]).join('_'), words.slice(ends[0]).join('_')] : []
}
