import { type Database, sql } from '@joinery/database'
import type { Enums } from '../ddl/adapter.ts'
import { joinSql, quote } from '../ddl/sql-text.ts'
import type { EnumDescription } from '../vocabulary/descriptions.ts'
import { literal, quoteTable, renamedWithin, splitName } from './definition-sql.ts'

/**
 * SQL for the `EnumDescription` of a row of pg_type, or null. A name with a dot gives null, since the dot would be
 * taken to end a schema's name.
 */
export const enumOf = (type: string): string => `(
  select json_build_object(
    'name', case when pg_type_is_visible(${type}.oid) then ${type}.typname::text else nspname || '.' || ${type}.typname end,
    'values', array(select enumlabel from pg_enum where enumtypid = ${type}.oid order by enumsortorder))
  from pg_namespace where oid = ${type}.typnamespace and ${type}.typtype = 'e' and ${type}.typname || nspname !~ '[.]')`

export class PostgresEnums implements Enums {
  readonly #db: Database

  constructor(db: Database) {
    this.#db = db
  }

  async list(): Promise<EnumDescription[]> {
    const rows = await this.#db.query<{ type: EnumDescription | null }>(
      `select ${enumOf('t')} as type from pg_type t where t.typtype = 'e' order by t.typname`,
    )
    return rows.flatMap((row) => row.type ?? [])
  }

  // This avoids to_regtype, which would find the server's own type for an enum named "interval".
  async find(name: string): Promise<EnumDescription | undefined> {
    const { schema, bare } = splitName(name)
    const path = schema === undefined ? sql`current_schemas(false)` : sql`array[${schema}::name]`
    const [row] = await this.#db.query<{ type: EnumDescription | null }>(sql`
      select ${sql.raw(enumOf('t'))} as type from pg_type t join pg_namespace n on n.oid = t.typnamespace
      where t.typtype = 'e' and t.typname = ${bare} and n.nspname = any (${path})
      order by array_position(${path}, n.nspname) limit 1`)
    return row?.type ?? undefined
  }

  async create({ name, values }: EnumDescription): Promise<void> {
    await this.#db.query(`CREATE TYPE ${quoteTable(name)} AS ENUM (${values.map(literal).join(', ')})`)
  }

  async drop({ name }: EnumDescription): Promise<void> {
    await this.#db.query(`DROP TYPE ${quoteTable(name)}`)
  }

  async rename(type: EnumDescription, to: string): Promise<void> {
    const [{ schema }] = await this.#db.query<{ schema: string }>(sql`
      select nspname as schema from pg_namespace
      where oid = (select typnamespace from pg_type where oid = to_regtype(${quoteTable(type.name)}))`)
    await this.#alter(type, `RENAME TO ${quote(renamedWithin(schema, { from: type.name, to }))}`)
  }

  addValue(type: EnumDescription, value: string, at: number): Promise<void> {
    const place = at < type.values.length && `BEFORE ${literal(type.values[at])}`
    return this.#alter(type, joinSql(`ADD VALUE ${literal(value)}`, place))
  }

  renameValue(type: EnumDescription, from: string, to: string): Promise<void> {
    return this.#alter(type, `RENAME VALUE ${literal(from)} TO ${literal(to)}`)
  }

  async #alter({ name }: EnumDescription, change: string): Promise<void> {
    await this.#db.query(`ALTER TYPE ${quoteTable(name)} ${change}`)
  }
}
