// Decides the type, NULL, default, index and foreign key of each column that the migrations lack.
import { ConfigurationError } from '@joinery/database'
import { kindOf } from '@joinery/schema'
import type { Field } from '../generate/fields.ts'
import { hasColumn, type Key, type KnownTables } from './known-tables.ts'
import { declaredKey, type NeededColumn, type NeededSchema, propertyLabel, type Target } from './needed-schema.ts'
import type { PropertyType, PropertyTypes } from './property-types.ts'

export type ColumnType = { readonly type: string } & Field['options']

const ROLE_TYPES = {
  counter: 'integer',
  version: 'integer',
  position: 'integer',
  timestamp: 'datetime',
  deletedAt: 'datetime',
  typeName: 'string',
}

const isInteger = (type: string): boolean => kindOf(type) === 'integer'

export class NeededFields {
  readonly warnings = new Set<string>()
  readonly #schema: NeededSchema
  readonly #known: KnownTables
  readonly #types: PropertyTypes

  constructor(schema: NeededSchema, known: KnownTables, types: PropertyTypes) {
    this.#schema = schema
    this.#known = known
    this.#types = types
  }

  /** The column by itself, without the index and foreign key of a reference. */
  fieldOf(column: NeededColumn): Field {
    const { name, role, table, isReferenced } = column
    const { type, ...sizes } = this.typeOf(column)
    const nullable = this.#allowsNull(column)
    const options: { -readonly [K in keyof Field['options']]: Field['options'][K] } = sizes
    if (!nullable) options.null = false
    const isAdded = this.#known.get(table).built !== undefined
    // The database numbers the rows that exist.
    if (isAdded && type === 'bigint' && column.targets.length === 0 && this.isPrimaryKey(column))
      return { name, type: 'primaryKey', options: {}, index: undefined, optional: false }
    if (isAdded && this.isPrimaryKey(column)) options.primaryKey = true
    const initial = this.#declared(column)[0]?.initial
    if ((role === 'counter' || role === 'version') && isInteger(type)) options.default = 0
    else if (isAdded && !nullable && initial !== undefined) options.default = initial
    if (role === 'counter' && isAdded)
      this.warnings.add(`${column.label} will be 0 in the rows that exist. After migrating, set it with recount.`)
    return { name, type, options, index: isReferenced ? 'unique' : undefined, optional: false }
  }

  /** The key that the column's foreign key constraint is to point at, if it can have one. */
  constrainedKeyOf(column: NeededColumn): Key | undefined {
    const [key, ...others] = column.typeColumn ? [] : column.targets.map((target) => this.#known.keyOf(target))
    const other = others.findIndex(({ table, column }) => table !== key.table || column !== key.column)
    if (other < 0) return key?.isConstrainable ? key : undefined
    const [one, two] = [0, other + 1].map((at) => column.targets[at].association.label)
    this.warnings.add(
      `${one} and ${two} take ${column.table}.${column.name} to point at different keys, so it has no foreign key. Give each its own foreignKey.`,
    )
    return undefined
  }

  /** `via` holds the columns that point at this one, since a primary key may be a reference too. */
  typeOf(column: NeededColumn, via: readonly NeededColumn[] = []): ColumnType {
    const declared = this.#declared(column)
    const keys = via.includes(column) ? [] : column.targets.map((each) => this.#keyType(each, [...via, column]))
    if (column.typeColumn) return this.#polymorphicKeyType(column, keys)
    const [first] = declared
    if (keys.length > 0) {
      if (first?.nullable !== undefined && isInteger(first.type) !== isInteger(keys[0].type)) {
        this.warnings.add(
          `${column.label} holds the key of ${column.targets[0].model.name}, so its column is of type ${keys[0].type}. Declare it as ${isInteger(keys[0].type) ? 'a number' : 'a string'}.`,
        )
      }
      return keys[0]
    }
    const isUntold = first?.nullable === undefined && !column.properties[0]?.field.options.type
    if (column.role && isUntold) return { type: ROLE_TYPES[column.role] }
    if (this.isPrimaryKey(column) && column.name === 'id' && isUntold) return { type: 'bigint' }
    const other = declared.findIndex(({ type }) => type !== first.type)
    if (other >= 0) {
      throw new ConfigurationError(
        `${column.label} and ${propertyLabel(column.properties[other])} share the column ${column.table}.${column.name}, but one needs ${first.type} and the other ${declared[other].type}. Give them one type, or two columns.`,
      )
    }
    if (first.doubt) this.warnings.add(first.doubt)
    if (first.type === 'integer' && this.isPrimaryKey(column)) return { type: 'bigint' }
    return { type: first.type, ...(first.array && { array: true }) }
  }

  /** Whether the column is to become the whole primary key of its table. */
  isPrimaryKey(column: NeededColumn): boolean {
    const key = this.newKeyOf(column.table)
    return key.length === 1 && key[0] === column.name
  }

  /** The primary key of a new table, or of one that lacks a key and the key's column, as a former join table does. */
  newKeyOf(table: string): string[] {
    const [model] = this.#schema.tables.get(table)?.models ?? []
    const { info } = this.#known.get(table)
    const key = model ? declaredKey(model) : []
    return !info || (info.primaryKey.length === 0 && key.length === 1 && !hasColumn(info, key[0])) ? key : []
  }

  #declared({ properties }: NeededColumn): PropertyType[] {
    return properties.flatMap(({ field }) => this.#types.properties.get(field) ?? [])
  }

  #keyType(target: Target, via: readonly NeededColumn[]): ColumnType {
    const { table, column: name } = this.#known.keyOf(target)
    const { built, info } = this.#known.get(table)
    const column = built?.columns.find((each) => each.name === name)
    const stored = info?.columns.find((each) => each.name === name)
    if (column?.typeOptions.type === 'primaryKey') return { type: 'bigint' }
    // MySQL refuses a foreign key between columns that differ in size, sign or collation.
    if (column && stored?.kind === 'integer')
      return {
        type: column.type,
        limit: column.type === 'integer' ? column.limit : undefined,
        unsigned: column.unsigned || undefined,
      }
    if (column) {
      const collation = stored?.collation ?? column.collation
      return {
        ...column.typeOptions,
        collation: collation === this.#known.collationIn(via[0].table) ? undefined : collation,
      }
    }
    if (stored) return { type: stored.kind === 'integer' ? 'bigint' : stored.kind === 'uuid' ? 'uuid' : 'string' }
    const needed = this.#schema.tables.get(table)?.columns.get(name)
    if (needed && this.#declared(needed).length > 0) return this.typeOf(needed, via)
    const field = target.model.fieldOfColumn(name)
    const told = field && this.#types.properties.get(field)
    if (told?.nullable !== undefined) return { type: isInteger(told.type) ? 'bigint' : told.type }
    throw new ConfigurationError(
      `${target.association.label} points at ${table}.${name}, whose type cannot be told. Declare it with @column() in ${target.model.name}, and export that class, or name another column with primaryKey.`,
    )
  }

  /** Text can hold the key of any model, so it serves where the keys differ. */
  #polymorphicKeyType(column: NeededColumn, keys: readonly ColumnType[]): ColumnType {
    const [declared] = this.#declared(column)
    if (keys.length > 0 && keys.every(({ type }) => type === 'uuid') && declared?.type === 'uuid')
      return { type: 'uuid' }
    const isText =
      keys.some(({ type }) => !isInteger(type)) ||
      (declared?.nullable !== undefined && !isInteger(declared.type)) ||
      (column.belongsTo !== undefined && this.#types.textKeyed.has(column.belongsTo))
    return { type: isText ? 'string' : 'bigint' }
  }

  #allowsNull(column: NeededColumn): boolean {
    const { role, label, table, name, belongsTo } = column
    const declared = this.#declared(column).filter(({ nullable }) => nullable !== undefined)
    const mayBeNull = declared.some(({ nullable }) => nullable)
    if (this.newKeyOf(table).includes(name)) return false
    // The rows of the other classes have no value for a subclass's column.
    if (!column.isOnBase) return true
    if (role === 'deletedAt') {
      if (declared.length > 0 && !mayBeNull)
        this.warnings.add(
          `${label} is null until a record is deleted, so its column allows NULL. Add | null to its type.`,
        )
      return true
    }
    if (declared.length > 0) {
      if (!mayBeNull && !role && declared.some(({ optional }) => optional)) {
        this.warnings.add(
          `${label} is optional but cannot be null, so its column is NOT NULL. To let rows go without a value, add | null to its type, and take null: false out of the migration.`,
        )
      }
      return mayBeNull
    }
    if (role === 'counter' || role === 'version') return false
    if (role === 'timestamp') return this.#known.get(table).built !== undefined
    const isJoinEnd = column.targets.some(({ association }) => association.kind === 'hasAndBelongsToMany')
    return !isJoinEnd && !belongsTo?.options.required
  }
}
