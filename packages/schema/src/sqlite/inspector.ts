import { type Database, engineOf, sql, type TableInfo } from '@joinery/database'
import type { Enums, Inspector } from '../ddl/adapter.ts'
import { describeColumn } from '../vocabulary/describe-column.ts'
import type {
  CheckConstraintDescription,
  ColumnDescription,
  ForeignKeyDescription,
  IndexDescription,
  UniqueConstraintDescription,
} from '../vocabulary/descriptions.ts'
import type { ForeignKeyAction } from '../vocabulary/options.ts'
import { enumOfClause } from './enum-sql.ts'
import { IndexSource } from './index-source.ts'
import { findTable, readObjects, type SchemaObject } from './schema-objects.ts'
import { type Clause, TableSource } from './table-source.ts'
import { firstGroup, foldCase, keyword, splitOnCommas, type Token } from './tokens.ts'

const namesIn = (group: Token | undefined): string[] =>
  group?.kind === 'group' ? splitOnCommas(group.children).map(([name]) => name.text) : []

function actionOf(words: readonly string[], event: string): ForeignKeyAction | undefined {
  const at = words.lastIndexOf(event)
  const [verb, object] = at < 0 ? [] : words.slice(at + 1)
  if (verb === 'set') return object === 'null' ? 'nullify' : 'setDefault'
  return verb === 'cascade' || verb === 'restrict' ? verb : undefined
}

/**
 * Parses the foreign keys from a table's SQL, since no pragma gives their names. `toColumns` is empty if the SQL names
 * none.
 */
export function foreignKeysIn(source: TableSource): { clause: Clause; key: ForeignKeyDescription }[] {
  return source.clauses
    .filter(({ kind }) => kind === 'foreign' || kind === 'references')
    .map((clause) => {
      const [target, ...rest] = clause.body.slice(clause.body.findIndex((token) => keyword(token) === 'references') + 1)
      const words = [...rest, ...(source.deferralOf(clause)?.body ?? [])].map(keyword)
      const deferrable = words.includes('deferrable') && !words.includes('not')
      const columns = clause.column === undefined ? namesIn(firstGroup(clause.body)) : [clause.column]
      const key: ForeignKeyDescription = {
        name: clause.name,
        columns: columns.map((name) => source.column(name).name),
        toTable: target.text,
        toColumns: namesIn(rest[0]),
        onDelete: actionOf(words, 'delete'),
        onUpdate: actionOf(words, 'update'),
        deferrable: deferrable && (words.includes('deferred') ? 'deferred' : 'immediate'),
        validated: true,
      }
      return { clause, key }
    })
}

export function uniquesIn(source: TableSource): { clause: Clause; unique: UniqueConstraintDescription }[] {
  return source.clauses
    .filter(({ kind }) => kind === 'unique')
    .map((clause) => {
      const names = clause.column === undefined ? namesIn(firstGroup(clause.body)) : [clause.column]
      const columns = names.map((name) => source.column(name).name)
      return { clause, unique: { name: clause.name, columns, deferrable: false, nullsNotDistinct: false } }
    })
}

/** A table's checks, without those that stand for an enum. */
export function checksIn(source: TableSource): CheckConstraintDescription[] {
  return source.clauses
    .filter((clause) => clause.kind === 'check' && enumOfClause(clause) === undefined)
    .map((clause) => ({ name: clause.name, expression: source.expression(clause), validated: true }))
    .sort(byName)
}

export class SqliteInspector implements Inspector {
  readonly #db: Database
  readonly #enums: Enums
  #known: Map<string, SchemaObject[]> | undefined

  constructor(db: Database, enums: Enums) {
    this.#db = db
    this.#enums = enums
  }

  /** An inspector of a schema that has just been read. SQLite would search all of it again for each table. */
  over(objects: readonly SchemaObject[]): SqliteInspector {
    const known = new Map<string, SchemaObject[]>()
    for (const object of objects)
      known.set(foldCase(object.table), [...(known.get(foldCase(object.table)) ?? []), object])
    const inspector = new SqliteInspector(this.#db, this.#enums)
    inspector.#known = known
    return inspector
  }

  async #objectsOf(table: string): Promise<readonly SchemaObject[]> {
    return this.#known?.get(foldCase(table)) ?? readObjects(this.#db, table)
  }

  async tables(): Promise<string[]> {
    const rows = await this.#db.query<{ name: string }>(`
      select name from pragma_table_list
      where schema = 'main' and type in ('table', 'virtual') and name not glob 'sqlite_*' order by name`)
    return rows.map((row) => row.name)
  }

  async table(name: string): Promise<TableInfo | undefined> {
    const engine = engineOf(this.#db)
    return (await engine.dialect.readTables(name, () => [], engine))[0]
  }

  async columnNames(table: string): Promise<string[]> {
    const rows = await this.#db.query<{ name: string }>(
      sql`select name from pragma_table_xinfo(${table}) where hidden <> 1`,
    )
    return rows.map((row) => row.name)
  }

  async tableExists(name: string): Promise<boolean> {
    return (await findTable(this.#db, name)) !== undefined
  }

  async tableComment(): Promise<undefined> {}

  async columns(table: TableInfo): Promise<ColumnDescription[]> {
    const source = await this.#source(table.name)
    const enums = source?.clauses.some(enumOfClause) ? await this.#enums.list() : []
    return table.columns.map((column) => {
      const clauses = source?.column(column.name).clauses ?? []
      const generated = clauses.find((clause) => clause.kind === 'as')
      const type = enums.find(({ name }) => clauses.some((clause) => enumOfClause(clause) === name))
      return describeColumn(table, column, {
        collation: clauses.findLast((clause) => clause.kind === 'collate')?.body[1].text,
        comment: undefined,
        as: generated && source?.expression(generated),
        stored: keyword(generated?.body.at(-1)) === 'stored',
        ...(type && { enum: type }),
      })
    })
  }

  async indexes(table: string): Promise<IndexDescription[]> {
    const objects = await this.#objectsOf(table)
    const rows = await this.#db.query<{ name: string; unique: number; keys: string }>(sql`
      select i.name, i."unique", (
        select json_group_array(json_array(k.name, k."desc") order by k.seqno) from pragma_index_xinfo(i.name) k where k.key
      ) as keys
      from pragma_index_list(${table}) i where i.origin <> 'pk' order by i.name`)
    return rows.map(({ name, unique, keys: json }) => {
      const object = objects.find((each) => each.type === 'index' && each.name === name)
      const source = object && new IndexSource(object.sql)
      const keys: [column: string | null, descending: number][] = JSON.parse(json)
      const columns = keys.map(([column], at) => column ?? source?.expression(at) ?? '')
      return {
        name,
        columns,
        unique: unique === 1,
        where: source?.where,
        order: Object.fromEntries(columns.filter((_, at) => keys[at][1]).map((column) => [column, 'desc'])),
        using: undefined,
        opclass: {},
        include: [],
        nullsNotDistinct: false,
        comment: undefined,
        valid: true,
        constraint: !object,
      }
    })
  }

  async foreignKeys(table: string): Promise<ForeignKeyDescription[]> {
    const source = await this.#source(table)
    const keys: ForeignKeyDescription[] = []
    for (const { key } of source ? foreignKeysIn(source) : []) {
      const toColumns = key.toColumns.length > 0 ? key.toColumns : ((await this.table(key.toTable))?.primaryKey ?? [])
      keys.push({ ...key, toColumns })
    }
    return keys.sort(byName)
  }

  async checkConstraints(table: string): Promise<CheckConstraintDescription[]> {
    const source = await this.#source(table)
    return source ? checksIn(source) : []
  }

  async uniqueConstraints(table: string): Promise<UniqueConstraintDescription[]> {
    const source = await this.#source(table)
    return (source ? uniquesIn(source) : []).map(({ unique }) => unique).sort(byName)
  }

  async exclusionConstraints(): Promise<never[]> {
    return []
  }

  /** Parses a table's CREATE statement. Views and virtual tables have none that can be parsed this way. */
  async #source(name: string): Promise<TableSource | undefined> {
    const table = (await this.#objectsOf(name)).find(({ type }) => type === 'table')
    return table && !/^CREATE VIRTUAL/i.test(table.sql) ? new TableSource(table.sql) : undefined
  }
}

export const byName = ({ name: one = '' }: { name?: string }, { name: other = '' }: { name?: string }): number =>
  Number(one > other) - Number(one < other)
