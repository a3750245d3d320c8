// Writes the commands that add tables and columns, each after the keys that it points at.
import { isDeepStrictEqual } from 'node:util'
import { ConfigurationError, singularize } from '@joinery/database'
import { blockCode, callCode, columnCode, kindOf } from '@joinery/schema'
import type { Field } from '../generate/fields.ts'
import { addColumnsCode, createTableCode, joinTableCode } from '../generate/migration-source.ts'
import type { Key } from './known-tables.ts'
import type { Addition } from './missing.ts'
import type { NeededFields } from './needed-fields.ts'
import type { NeededColumn, NeededTable } from './needed-schema.ts'

/** A polymorphic reference does not shorten the name of its index to fit this, as `addIndex` does. */
const MAX_NAME_BYTES = 63

const isPlainJoin = ({ isNew, table }: Addition): boolean => isNew && table.models.length === 0

/** The commands, in groups that read well with an empty line between them. */
export function additionsCode(additions: readonly Addition[], fields: NeededFields): string[][] {
  const writer = new AdditionWriter(additions, fields)
  for (const addition of additions.filter((each) => !isPlainJoin(each))) writer.write(addition)
  const joins = additions.filter(isPlainJoin).map(({ table }) => writer.joinTable(table))
  return [...writer.groups, ...joins, writer.last]
}

class AdditionWriter {
  readonly groups: string[][] = []
  /** The foreign keys that close a cycle, and the indexes and foreign keys that `references` cannot name. */
  readonly last: string[] = []
  readonly #additions: ReadonlyMap<string, Addition>
  readonly #fields: NeededFields
  readonly #started = new Set<Addition>()
  readonly #written = new Set<Addition>()

  constructor(additions: readonly Addition[], fields: NeededFields) {
    this.#additions = new Map(additions.map((each) => [each.table.name, each]))
    this.#fields = fields
  }

  write(addition: Addition): void {
    if (this.#started.has(addition)) return
    this.#started.add(addition)
    const { table, isNew, columns, uniques } = addition
    for (const column of columns) {
      const earlier = this.#additionOf(this.#fields.constrainedKeyOf(column))
      if (earlier) this.write(earlier)
    }
    const indexes = uniques.map(({ name }) => callCode('m.addIndex', table.name, name, { unique: true }))
    this.groups.push(
      isNew ? this.#createTable(table) : [...indexes, ...addFieldsCode(table.name, this.#fieldsOf(columns))],
    )
    this.#written.add(addition)
  }

  joinTable({ name, columns, joins }: NeededTable): string[] {
    const { keyColumn, memberColumn } = joins.find(({ options }) => options.position) ?? joins[0]
    const ends = [keyColumn, memberColumn].flatMap((each) => columns.get(each) ?? [])
    const others = [...columns.values()].filter((each) => !ends.includes(each))
    const keys = ends.map((end) => this.#fields.constrainedKeyOf(end))
    if (keys.every((key) => key !== undefined)) {
      const sides = keys.map((key, at) => ({
        table: key.table,
        column: ends[at].name,
        key: key.isPrimary ? undefined : key.column,
      }))
      const named = others.filter((each) => each.name !== 'position')
      const call = joinTableCode(name, sides, named.length < others.length)
      return blockCode(
        call,
        named.map((each) => columnCode(each.name, 'integer', {})),
      )
    }
    // A constrained join table has both foreign keys, and here one end is a view or is not the project's own.
    const pair = ends.map((end) => end.name)
    const foreignKeys = keys.flatMap((key, at) =>
      key ? [callCode('t.foreignKey', key.table, { ...foreignKeyOptions(pair[at], key), onDelete: 'cascade' })] : [],
    )
    const fields = [...ends, ...others].map((each) => this.#fields.fieldOf(each))
    const indexes = [callCode('t.index', pair, { unique: true }), callCode('t.index', pair.toReversed())]
    return createTableCode(name, fields, { id: false }, [...indexes, ...foreignKeys])
  }

  /** The addition that makes this key, if the migrations do not have it yet. */
  #additionOf(key: Key | undefined): Addition | undefined {
    const addition = key && this.#additions.get(key.table)
    return addition && [...addition.columns, ...addition.uniques].some(({ name }) => name === key.column)
      ? addition
      : undefined
  }

  #createTable({ name, columns, models: [model] }: NeededTable): string[] {
    const key = this.#fields.newKeyOf(name).map((column) => {
      const found = columns.get(column)
      if (found) return found
      throw new ConfigurationError(
        model.primaryKey
          ? `The primaryKey of ${model.name} names "${column}", which it does not declare. Add it with @column().`
          : `${model.name} has no key. Add \`@column() id!: number\` to the class, or name its key with @model({ primaryKey }).`,
      )
    })
    const [first] = key
    if (key.length > 1 || first.targets.length > 0)
      return createTableCode(name, this.#fieldsOf([...columns.values()]), { primaryKey: key.map((each) => each.name) })
    const { type } = this.#fields.typeOf(first)
    if (type === 'string' && first.name === 'id') {
      this.#fields.warnings.add(
        `${first.label} is a string, so each new record must be given one. For a uuid that the database makes, declare it as UUID, from node:crypto, and generate the migration again.`,
      )
    }
    return createTableCode(name, this.#fieldsOf([...columns.values()].filter((each) => each !== first)), {
      id: type === 'bigint' ? undefined : type,
      primaryKey: first.name === 'id' ? undefined : first.name,
    })
  }

  /** The fields of one table's columns. The two columns of a polymorphic reference become one field. */
  #fieldsOf(columns: readonly NeededColumn[]): Field[] {
    const plain = new Map(columns.map((column) => [column.name, this.#fields.fieldOf(column)]))
    for (const column of columns) {
      const { table, name, typeColumn, targets } = column
      const field = plain.get(name)
      if (!field || (!typeColumn && targets.length === 0)) continue
      const stem = /^(.+)_id$/.exec(name)?.[1]
      const reference = { ...field, name: stem ?? name, type: 'references' }
      const typed = { type: field.type === 'bigint' ? undefined : field.type, ...field.options }
      if (typeColumn) {
        const partner = plain.get(typeColumn)
        if (
          typeColumn === `${stem}_type` &&
          Buffer.byteLength(`index_${table}_on_${stem}`) <= MAX_NAME_BYTES &&
          partner?.type === 'string' &&
          partner.options.null === field.options.null
        ) {
          plain.delete(typeColumn)
          plain.set(name, { ...reference, options: typed, polymorphic: true })
        } else this.last.push(callCode('m.addIndex', table, [typeColumn, name]))
        continue
      }
      const key = this.#fields.constrainedKeyOf(column)
      if (key && stem && this.#isThere(key, table)) {
        // With a foreign key, a reference follows an integer key by itself.
        const { limit, unsigned, ...rest } = field.options
        const target = { className: targets[0].model.name, table: key.table, key: { name: key.column } }
        plain.set(name, { ...reference, options: kindOf(field.type) === 'integer' ? rest : typed, target })
        continue
      }
      plain.set(name, stem ? { ...reference, options: typed } : { ...field, index: field.index ?? 'plain' })
      if (key) this.last.push(callCode('m.addForeignKey', table, key.table, foreignKeyOptions(name, key)))
    }
    return [...plain.values()]
  }

  /** Whether a column of `table` can point at the key as it is made. */
  #isThere(key: Key, table: string): boolean {
    const addition = this.#additionOf(key)
    return !addition || this.#written.has(addition) || (key.table === table && key.isPrimary)
  }
}

function addFieldsCode(table: string, fields: readonly Field[]): string[] {
  const times = fields.filter(({ name, type }) => /^(cre|upd)ated_at$/.test(name) && type === 'datetime')
  if (times.length < 2 || !isDeepStrictEqual(times[0].options, times[1].options)) return addColumnsCode(table, fields)
  const { options } = times[0]
  return [
    ...addColumnsCode(
      table,
      fields.filter((field) => !times.includes(field)),
    ),
    callCode('m.addTimestamps', table, { ...options, null: options.null === false ? undefined : true }),
  ]
}

const foreignKeyOptions = (column: string, key: Key): object => ({
  column: column === `${singularize(key.table)}_id` ? undefined : column,
  primaryKey: key.column === 'id' ? undefined : key.column,
})
