import { type Database, engineOf, sql, type TableInfo } from '@joinery/database'
import type { RawBuilder } from 'kysely'
import type { Inspector } from '../ddl/adapter.ts'
import { describeColumn } from '../vocabulary/describe-column.ts'
import type {
  CheckConstraintDescription,
  ColumnDescription,
  EnumDescription,
  ExclusionConstraintDescription,
  ForeignKeyDescription,
  IndexDescription,
  UniqueConstraintDescription,
} from '../vocabulary/descriptions.ts'
import type { ForeignKeyAction } from '../vocabulary/options.ts'
import { enumOf } from './enums.ts'
import { isInSchema, oidOf, qualify, withTemporarySchema } from './table-names.ts'

const ACTIONS: Partial<Record<string, ForeignKeyAction>> = {
  c: 'cascade',
  n: 'nullify',
  r: 'restrict',
  d: 'setDefault',
}
// Indexed by the two lowest bits of pg_index.indoption.
const ORDERS = [undefined, 'desc nulls last', 'asc nulls first', 'desc']

const columnsOf = (relation: string, positions: string): RawBuilder<unknown> =>
  sql.raw(`(
    select json_agg(a.attname order by k.n) from unnest(${positions}) with ordinality k(attnum, n)
    join pg_attribute a on a.attrelid = ${relation} and a.attnum = k.attnum)`)

const DEFERRABLE = sql.raw(
  `case when c.condeferred then '"deferred"' when c.condeferrable then '"immediate"' else 'false' end::json as deferrable`,
)

/** The value for `addIndex` that makes the server store exactly this text. */
function parameterOf(text: string): string | number | boolean {
  if (text === 'on' || text === 'off') return text === 'on'
  return Number.isFinite(Number(text)) && `${Number(text)}` === text ? Number(text) : text
}

interface IndexRow {
  name: string
  unique: boolean
  valid: boolean
  constraint: boolean
  nullsNotDistinct: boolean
  method: string
  where: string | null
  comment: string | null
  parameters: [name: string, value: string][] | null
  keys: { text: string; included: boolean; flags: number | null; opclass: string | null }[]
}

export class PostgresInspector implements Inspector {
  readonly #db: Database
  readonly #batch: ReadonlySet<string>
  readonly #results = new Map<string, Map<string, unknown>>()

  /**
   * The tables of a `batch` are all read at the first question about one, since a catalog query takes longer to plan
   * than to run. Such an inspector keeps its answers, and so serves one reading of the schema.
   */
  constructor(db: Database, batch: readonly string[] = []) {
    this.#db = db
    this.#batch = new Set(batch)
  }

  async tables(): Promise<string[]> {
    const { schema } = engineOf(this.#db)
    const isOwn =
      schema === undefined ? 'n.nspname = any (current_schemas(false))' : isInSchema(schema, 'pg_class', 'c.oid')
    const rows = await this.#db.query<{ name: string }>(`
      select distinct c.relname as name from pg_class c join pg_namespace n on n.oid = c.relnamespace
      where c.relkind in ('r', 'p') and c.relpersistence <> 't' and ${isOwn}
      order by 1`)
    return rows.map((row) => row.name)
  }

  async table(name: string): Promise<TableInfo | undefined> {
    const engine = engineOf(this.#db)
    const read = async (others: string[]): Promise<TableInfo[]> =>
      engine.dialect.readTables(withTemporarySchema(this.#db, name), () => others, engine)
    const table = this.#batch.has(name)
      ? await this.#fromBatch('table', name, async () =>
          (await read([...this.#batch])).map((each) => [each.name, each]),
        )
      : (await read([]))[0]
    return table && { ...table, name }
  }

  async columnNames(table: string): Promise<string[]> {
    const rows = await this.#db.query<{ name: string }>(sql`
      select attname as name from pg_attribute
      where attrelid = ${oidOf(this.#db, table)} and attnum > 0 and not attisdropped order by attnum`)
    return rows.map((row) => row.name)
  }

  async tableExists(name: string): Promise<boolean> {
    return (
      (await this.#db.query(sql`select 1 from pg_class where oid = ${oidOf(this.#db, name)} and relkind in ('r', 'p')`))
        .length > 0
    )
  }

  async tableComment(table: string): Promise<string | undefined> {
    const [{ comment }] = await this.#db.query<{ comment: string | null }>(
      sql`select obj_description(${oidOf(this.#db, table)}, 'pg_class') as comment`,
    )
    return comment ?? undefined
  }

  async columns(table: TableInfo): Promise<ColumnDescription[]> {
    const rows = await this.#rows<{
      name: string
      collation: string | null
      comment: string | null
      stored: boolean
      required: boolean
      hasDefault: boolean
      enum: EnumDescription | null
    }>(
      'columns',
      table.name,
      (oid) => sql`
      select a.attname as name, c.collname as collation, col_description(a.attrelid, a.attnum) as comment,
        a.attgenerated = 's' as stored, a.attnotnull as required, a.atthasdef as "hasDefault", ${sql.raw(enumOf('e', engineOf(this.#db).schema))} as enum
      from pg_attribute a
      join pg_type t on t.oid = a.atttypid
      join pg_type e on e.oid = case when t.typcategory = 'A' and t.typelem <> 0 then t.typelem else t.oid end
      left join pg_collation c on c.oid = a.attcollation and a.attcollation <> t.typcollation
      where a.attrelid = ${oid} and a.attnum > 0`,
    )
    const details = new Map(rows.map((row) => [row.name, row]))
    return table.columns.map((column) => {
      const row = details.get(column.name)
      // A default or NOT NULL that comes from the column's domain is not reported as the column's own.
      const own = { ...column, nullable: !row?.required, defaultSql: row?.hasDefault ? column.defaultSql : null }
      return describeColumn(table, own, {
        collation: row?.collation ?? undefined,
        comment: row?.comment ?? undefined,
        as: column.generated ? (column.defaultSql ?? undefined) : undefined,
        stored: row?.stored ?? false,
        ...(row?.enum && { enum: row.enum }),
      })
    })
  }

  async indexes(table: string): Promise<IndexDescription[]> {
    // Going through JSON reads indnullsnotdistinct without failing before PostgreSQL 15, which lacks it.
    const rows = await this.#rows<IndexRow>(
      'indexes',
      table,
      (oid) => sql`
      select r.relname as name, i.indisunique as unique, i.indisvalid as valid, m.amname as method,
        exists (select from pg_constraint c where c.conrelid = i.indrelid and c.conindid = r.oid and c.contype in ('u', 'x')) as constraint,
        coalesce((to_jsonb(i) ->> 'indnullsnotdistinct')::boolean, false) as "nullsNotDistinct",
        pg_get_expr(i.indpred, i.indrelid, true) as where, obj_description(r.oid, 'pg_class') as comment,
        (select json_agg(array[option_name, option_value]) from pg_options_to_table(r.reloptions)) as parameters, (
          select json_agg(json_build_object(
            'text', coalesce(a.attname::text, pg_get_indexdef(r.oid, k.n + 1, true)), 'included', k.n >= i.indnkeyatts,
            'flags', i.indoption[k.n], 'opclass', case when o.opcdefault then null when pg_opclass_is_visible(o.oid) then o.opcname::text
              else o.opcnamespace::regnamespace || '.' || o.opcname end) order by k.n)
          from generate_series(0, i.indnatts - 1) k(n)
          left join pg_attribute a on a.attrelid = i.indrelid and a.attnum = i.indkey[k.n]
          left join pg_opclass o on o.oid = i.indclass[k.n]
        ) as keys
      from pg_index i join pg_class r on r.oid = i.indexrelid join pg_am m on m.oid = r.relam
      where i.indrelid = ${oid} and not i.indisprimary order by r.relname`,
    )
    return rows.map(({ keys: all, method, where, comment, parameters, ...flags }) => {
      const keys = all.filter((key) => !key.included)
      const byColumn = (read: (key: IndexRow['keys'][number]) => string | null | undefined): Record<string, string> =>
        Object.fromEntries(keys.map((key) => [key.text, read(key)]).filter(([, value]) => value))
      return {
        ...flags,
        columns: keys.map((key) => key.text),
        where: where ?? undefined,
        order: byColumn((key) => ORDERS[(key.flags ?? 0) & 3]),
        using: method === 'btree' ? undefined : method,
        opclass: byColumn((key) => key.opclass),
        include: all.filter((key) => key.included).map((key) => key.text),
        ...(parameters && { with: Object.fromEntries(parameters.map(([name, text]) => [name, parameterOf(text)])) }),
        comment: comment ?? undefined,
      }
    })
  }

  async foreignKeys(table: string): Promise<ForeignKeyDescription[]> {
    const { schema } = engineOf(this.#db)
    const isOwn = schema === undefined ? sql`pg_table_is_visible(t.oid)` : sql`n.nspname = ${schema}`
    // A key to a partitioned table has a hidden copy for each partition, which the last condition leaves out.
    const rows = await this.#rows<ForeignKeyDescription>(
      'foreignKeys',
      table,
      (oid) => sql`
      select c.conname as name, ${columnsOf('c.conrelid', 'c.conkey')} as columns,
        case when ${isOwn} then t.relname::text else n.nspname || '.' || t.relname end as "toTable",
        ${columnsOf('c.confrelid', 'c.confkey')} as "toColumns",
        c.confdeltype::text as "onDelete", c.confupdtype::text as "onUpdate", c.convalidated as validated,
        ${DEFERRABLE}
      from pg_constraint c join pg_class t on t.oid = c.confrelid join pg_namespace n on n.oid = t.relnamespace
      where c.conrelid = ${oid} and c.contype = 'f'
        and not exists (select from pg_constraint p where p.oid = c.conparentid and p.conrelid = c.conrelid)
      order by c.conname`,
    )
    return rows.map((row) => ({
      ...row,
      onDelete: ACTIONS[`${row.onDelete}`],
      onUpdate: ACTIONS[`${row.onUpdate}`],
    }))
  }

  checkConstraints(table: string): Promise<CheckConstraintDescription[]> {
    return this.#rows<CheckConstraintDescription>(
      'checks',
      table,
      (oid) => sql`
      select conname as name, pg_get_expr(conbin, conrelid, true) as expression, convalidated as validated
      from pg_constraint where conrelid = ${oid} and contype = 'c' order by conname`,
    )
  }

  uniqueConstraints(table: string): Promise<UniqueConstraintDescription[]> {
    return this.#rows<UniqueConstraintDescription>(
      'uniques',
      table,
      (oid) => sql`
      select c.conname as name, ${columnsOf('c.conrelid', 'c.conkey')} as columns, ${DEFERRABLE},
        pg_get_constraintdef(c.oid) like 'UNIQUE NULLS NOT DISTINCT %' as "nullsNotDistinct"
      from pg_constraint c where c.conrelid = ${oid} and c.contype = 'u' order by c.conname`,
    )
  }

  async exclusionConstraints(table: string): Promise<ExclusionConstraintDescription[]> {
    const rows = await this.#rows<ExclusionConstraintDescription>(
      'exclusions',
      table,
      (oid) => sql`
      select c.conname as name, pg_get_constraintdef(c.oid, true) as expression, ${DEFERRABLE},
        pg_get_expr(i.indpred, i.indrelid, true) as where
      from pg_constraint c join pg_index i on i.indexrelid = c.conindid
      where c.conrelid = ${oid} and c.contype = 'x' order by c.conname`,
    )
    return rows.map((row) => {
      const head = row.where
        ? row.expression.slice(0, row.expression.lastIndexOf(` WHERE (${row.where})`))
        : row.expression
      const [, using, expression = head] =
        /^EXCLUDE USING (\S+) \((.*?)\)(?: INCLUDE \([^()]*\))?(?: WITH \([^()]*\))?[A-Z ]*$/s.exec(head) ?? []
      return { ...row, expression, using: using === 'btree' ? undefined : using, where: row.where ?? undefined }
    })
  }

  /** Runs a query about one table, or takes its rows from one run of that query over the whole batch. */
  async #rows<Row>(kind: string, table: string, query: (oid: RawBuilder<unknown>) => RawBuilder<Row>): Promise<Row[]> {
    if (!this.#batch.has(table)) return this.#db.query<Row>(query(oidOf(this.#db, table)))
    const names = [...this.#batch]
    return this.#fromBatch(kind, table, async () => {
      const found = await this.#db.query<{ rows: Row[] }>(sql`
        select to_json(array(select to_json(found) from (${query(sql`to_regclass(batch.name)`)}) found)) as rows
        from json_array_elements_text(${JSON.stringify(names.map((name) => qualify(this.#db, name)))}::text::json) with ordinality batch (name, at)
        order by batch.at`)
      return found.map(({ rows }, at) => [names[at], rows])
    })
  }

  async #fromBatch<T>(kind: string, table: string, read: () => Promise<[table: string, T][]>): Promise<T> {
    const results = this.#results.get(kind) ?? new Map(await read())
    this.#results.set(kind, results)
    return results.get(table) as T
  }
}
