import { Codec, type ColumnInfo, ConfigurationError, didYouMean, type Engine, type TableInfo } from '@joinery/database'

export interface Column {
  readonly info: ColumnInfo
  readonly codec: Codec
}

/** Takes values as they come, for `toSql` and `toKysely` when the catalog has not been read yet. */
class UntypedCodec extends Codec {
  override cast(value: unknown): unknown {
    return value
  }
}

const UNTYPED: Omit<ColumnInfo, 'name'> = {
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

/** A table from the catalog. Without `info`, it is taken to have whatever column is asked for. */
export class Table {
  readonly name: string
  /** What qualifies its columns in a query: the name without its schema. */
  readonly alias: string
  readonly info: TableInfo
  /** `created_at` and `updated_at`, where it has them. */
  readonly createdAt: Column | undefined
  readonly updatedAt: Column | undefined
  readonly #engine: Engine
  readonly #assumed: boolean

  constructor(engine: Engine, name: string, info: TableInfo | undefined) {
    this.name = name
    this.alias = name.slice(name.indexOf('.') + 1)
    this.info = info ?? { name, columns: [], primaryKey: [], uniqueKeys: [] }
    this.#engine = engine
    this.#assumed = info === undefined
    const timestamp = (column: string): Column | undefined => {
      const found = this.find(column)
      return found?.kind === 'datetime' && !found.generated && !found.array ? this.column(column, name) : undefined
    }
    this.createdAt = timestamp('created_at')
    this.updatedAt = timestamp('updated_at')
  }

  find(name: string): ColumnInfo | undefined {
    return this.info.columns.find((column) => column.name === name)
  }

  /** `subject` is what needs the column, for errors. `type` is that of `@column({ type })`. */
  column(name: string, subject: string, type?: 'bigint' | 'json', property?: string): Column {
    const { storage } = this.#engine.dialect
    if (this.#assumed) return { info: { ...UNTYPED, name }, codec: new UntypedCodec(storage, UNTYPED, subject) }
    const found = this.find(name)
    if (!found) {
      const hint = didYouMean(
        name,
        this.info.columns.map((column) => column.name),
      )
      throw this.#contradiction(
        `${subject} needs the column "${name}", which the table "${this.name}" lacks.${hint} If it is new, run the pending migrations.`,
      )
    }
    const suits =
      type === undefined ||
      (type === 'bigint' ? found.kind === 'integer' : found.kind === 'json' || found.kind === 'string')
    if (!suits) {
      throw this.#contradiction(
        `${subject} is declared as ${type}, but "${this.name}"."${name}" is of type ${found.sqlType}. Remove the type, or change the column.`,
      )
    }
    const info: ColumnInfo = type === 'json' ? { ...found, kind: 'json' } : found
    const label = subject.endsWith(`.${name}`) ? subject : `${subject} (column "${name}")`
    return { info, codec: new Codec(storage, info, label, { bigint: type === 'bigint', property }) }
  }

  /** Whether a unique index allows one row at most for these columns' values. */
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
