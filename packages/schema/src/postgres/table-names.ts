import { type Database, engineOf, sql } from '@joinery/database'
import type { RawBuilder } from 'kysely'
import { quote } from '../ddl/sql-text.ts'
import { literal, quoteTable, splitName } from './definition-sql.ts'

// A tenant's search path goes on to `public`, where a table or enum that the tenant lacks may have a namesake. So every
// statement names a tenant's objects with their schema.

const temporaryTables = new WeakMap<Database, Set<string>>()

/** Notes whether a table that is being created or dropped is temporary, and so outside the tenant's schema. */
export function setTemporary(db: Database, table: string, isTemporary: boolean): void {
  if (engineOf(db).schema === undefined) return
  if (isTemporary) temporaryTables.set(db, (temporaryTables.get(db) ?? new Set<string>()).add(table))
  else temporaryTables.get(db)?.delete(table)
}

export const forgetTemporary = (db: Database): void => void temporaryTables.delete(db)

export const withTemporarySchema = (db: Database, table: string): string =>
  temporaryTables.get(db)?.has(table) ? `pg_temp.${table}` : table

/** The name of a table or enum in SQL. It is the tenant's, unless it is given with another schema. */
export function qualify(db: Database, name: string): string {
  const { schema = engineOf(db).schema, bare } = splitName(withTemporarySchema(db, name))
  return schema === undefined ? quoteTable(name) : `${quote(schema)}.${quote(bare)}`
}

export const oidOf = (db: Database, table: string): RawBuilder<unknown> => sql`to_regclass(${qualify(db, table)})`

/** An SQL condition that holds for the objects in a catalog that are the tenant's. An index serves it. */
export const isInSchema = (schema: string, catalog: string, oid: string): string => `${oid} = any (array(
  select objid from pg_depend where refclassid = 'pg_namespace'::regclass and classid = '${catalog}'::regclass
    and refobjid = to_regnamespace(${literal(quote(schema))})))`
