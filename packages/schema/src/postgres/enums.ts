import { type Database, engineOf, StatementInvalid, show, sql } from '@joinery/database'
import type { Enums } from '../ddl/adapter.ts'
import { joinSql, quote } from '../ddl/sql-text.ts'
import type { EnumDescription } from '../vocabulary/descriptions.ts'
import { literal, renamedWithin, splitName } from './definition-sql.ts'
import { isInSchema, qualify } from './table-names.ts'

/**
 * SQL for the `EnumDescription` of a row of pg_type, or null. A name with a dot gives null, since the dot would be
 * taken to end a schema's name.
 */
export function enumOf(type: string, tenant?: string): string {
  const isOwn = tenant === undefined ? `pg_type_is_visible(${type}.oid)` : `nspname = ${literal(tenant)}`
  return `(
  select json_build_object(
    'name', case when ${isOwn} then ${type}.typname::text else nspname || '.' || ${type}.typname end,
    'values', array(select enumlabel from pg_enum where enumtypid = ${type}.oid order by enumsortorder))
  from pg_namespace where oid = ${type}.typnamespace and ${type}.typtype = 'e' and ${type}.typname || nspname !~ '[.]')`
}

export class PostgresEnums implements Enums {
  readonly #db: Database
  readonly #tenant: string | undefined

  constructor(db: Database) {
    this.#db = db
    this.#tenant = engineOf(db).schema
  }

  async list(): Promise<EnumDescription[]> {
    const isOwn = this.#tenant === undefined || isInSchema(this.#tenant, 'pg_type', 't.oid')
    const rows = await this.#db.query<{ type: EnumDescription | null }>(
      `select ${enumOf('t', this.#tenant)} as type from pg_type t where t.typtype = 'e' and ${isOwn} order by t.typname`,
    )
    return rows.flatMap((row) => row.type ?? [])
  }

  // This avoids to_regtype, which would find the server's own type for an enum named "interval".
  async find(name: string): Promise<EnumDescription | undefined> {
    const { schema = this.#tenant, bare } = splitName(name)
    const path = schema === undefined ? sql`current_schemas(false)` : sql`array[${schema}::name]`
    const [row] = await this.#db.query<{ type: EnumDescription | null }>(sql`
      select ${sql.raw(enumOf('t', this.#tenant))} as type from pg_type t join pg_namespace n on n.oid = t.typnamespace
      where t.typtype = 'e' and t.typname = ${bare} and n.nspname = any (${path})
      order by array_position(${path}, n.nspname) limit 1`)
    return row?.type ?? undefined
  }

  async refuseShared(type: string): Promise<void> {
    const name = type.replace(/(\[\d*\])+$/, '')
    if (this.#tenant === undefined || !/^\w+$/.test(name)) return
    const [shared] = await this.#db.query<{ name: string }>(sql`
      select nspname || '.' || typname as name from pg_type t join pg_namespace n on n.oid = t.typnamespace
      where t.oid = to_regtype(${name}) and typtype = 'e' and nspname <> ${this.#tenant}`)
    if (!shared) return
    throw new StatementInvalid(
      `The enum ${show(name)} does not exist in ${show(this.#tenant)}. Create it first, or name the shared one as ${show(shared.name)}.`,
    )
  }

  async create({ name, values }: EnumDescription): Promise<void> {
    await this.#db.query(`CREATE TYPE ${qualify(this.#db, name)} AS ENUM (${values.map(literal).join(', ')})`)
  }

  async drop({ name }: EnumDescription): Promise<void> {
    await this.#db.query(`DROP TYPE ${qualify(this.#db, name)}`)
  }

  async rename(type: EnumDescription, to: string): Promise<void> {
    const [{ schema }] = await this.#db.query<{ schema: string }>(sql`
      select nspname as schema from pg_namespace
      where oid = (select typnamespace from pg_type where oid = to_regtype(${qualify(this.#db, type.name)}))`)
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
    await this.#db.query(`ALTER TYPE ${qualify(this.#db, name)} ${change}`)
  }
}
