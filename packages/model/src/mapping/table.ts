import {
  type Codec,
  type ColumnInfo,
  ConfigurationError,
  didYouMean,
  type Engine,
  type TableFacts,
  type WriteKind,
} from '@joinery/database'
import type { Field } from '../declarations/definition.ts'
import { type AssumedColumn, FieldCodec, plainCodec } from './codecs.ts'

export interface Column {
  readonly info: ColumnInfo
  readonly codec: Codec
  /** Absent for a value that a query computes. */
  readonly table?: TableFacts | undefined
}

/** A plugin's codec. The program sees other values than the column holds, so SQL cannot compute with them. */
export abstract class CustomCodec extends FieldCodec {
  /** What errors call such a column, with its article. */
  abstract readonly description: string

  /** The validation message for a value that `cast` would refuse. A record may hold such a value until it is saved. */
  errorFor(_value: unknown): string | undefined {
    return undefined
  }
}

export const UNTYPED: Omit<ColumnInfo, 'name'> = {
  sqlType: '',
  kind: 'other',
  array: false,
  nullable: true,
  defaultSql: null,
  generated: false,
  autoIncrement: false,
  limit: undefined,
  precision: undefined,
  scale: undefined,
}

const assumedColumn = (name: string): AssumedColumn => ({ ...UNTYPED, name, isAssumed: true })

const NOTHING_KNOWN = {
  canLockRows: false,
  uniqueColumns: [],
  columns: [],
  primaryKey: [],
  uniqueKeys: [],
  indexes: [],
  foreignKeys: [],
  intercepted: [],
}

/** A boolean that the database keeps in an integer type may hold other numbers too. */
const suits = ({ kind, sqlType }: ColumnInfo, type: 'bigint' | 'json' | 'integer'): boolean =>
  type === 'json'
    ? kind === 'json' || kind === 'string'
    : kind === 'integer' || (kind === 'boolean' && /^(?:tinyint|bit)\(1\)/.test(sqlType))

/** A table from the catalog. Without `info`, it is taken to have whatever column is asked for. */
export class Table {
  readonly name: string
  /** What statements call it. Under `db.withSchema` it has the schema, so that it can never fall through to another's. */
  readonly sqlName: string
  /** What qualifies its columns in a query: the name without its schema. */
  readonly alias: string
  readonly info: TableFacts
  readonly #engine: Engine
  readonly #assumed: boolean

  constructor(engine: Engine, name: string, info: TableFacts | undefined) {
    this.name = name
    this.sqlName = engine.qualify(name)
    this.alias = name.slice(name.indexOf('.') + 1)
    this.info = info ?? { name, id: name, isView: false, hidesRows: false, ...NOTHING_KNOWN }
    this.#engine = engine
    this.#assumed = info === undefined
  }

  find(name: string): ColumnInfo | undefined {
    return this.info.columns.find((column) => column.name === name)
  }

  /** `subject` is what needs the column, for errors. */
  column(
    name: string,
    subject: string,
    field: Partial<Field> = {},
    customCodec?: (info: ColumnInfo, subject: string) => Codec | undefined,
  ): Column {
    const info = this.#assumed ? assumedColumn(name) : this.#declared(name, subject, field.options?.type)
    const { storage } = this.#engine.dialect
    const label = subject.endsWith(`.${name}`) ? subject : `${subject} (column "${name}")`
    const codec =
      customCodec?.(info, label) ??
      (field.options?.normalize
        ? new FieldCodec(storage, info, label, field as Field)
        : plainCodec(storage, info, label, field))
    return this.#assumed ? { info, codec } : { info, table: this.info, codec }
  }

  /** What the catalog says of a column, as the declared `type` has it read. */
  #declared(name: string, subject: string, type: Field['options']['type']): ColumnInfo {
    const found = this.find(name)
    if (!found) {
      const hint = didYouMean(
        name,
        this.info.columns.map((column) => column.name),
      )
      throw this.#contradiction(
        `${subject} needs the column "${name}", which the table "${this.sqlName}" lacks.${hint} If it is new, run the pending migrations.`,
      )
    }
    if (type !== 'bigint' && type !== 'json' && type !== 'integer') return found
    if (!suits(found, type)) {
      throw this.#contradiction(
        `${subject} is declared as ${type}, but "${this.name}"."${name}" is of type ${found.sqlType}. Remove the type, or change the column.`,
      )
    }
    return { ...found, kind: type === 'json' ? 'json' : 'integer' }
  }

  /**
   * Whether a trigger, a rule or a view can affect this write, which then needs a transaction and a check of its
   * result.
   */
  hasTriggerOrIsView(kind: WriteKind): boolean {
    return this.info.isView || this.info.intercepted.includes(kind)
  }

  /** Whether something may skip this kind of write without an error, or change what it stores. */
  maySkip(kind: WriteKind): boolean {
    return this.info.hidesRows || this.info.intercepted.includes(kind)
  }

  /** Whether a unique index is on exactly these columns, and so allows one row at most for their values. */
  isUniqueBy(columns: readonly string[]): boolean {
    return this.info.uniqueKeys.some(
      (key) => key.length === columns.length && key.every((name) => columns.includes(name)),
    )
  }

  #contradiction(message: string): ConfigurationError {
    // Another process may be about to run the migration, so the next use must look again.
    this.#engine.schemaChanged()
    return new ConfigurationError(message)
  }
}
