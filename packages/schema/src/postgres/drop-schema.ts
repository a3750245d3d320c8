import { type Database, StatementInvalid, show, sql } from '@joinery/database'
import type { StepOf } from '../commands/steps.ts'
import { joinSql, quote } from '../ddl/sql-text.ts'

/**
 * Drops a schema with all its objects, as Rails does. Without `force`, refuses if a table holds rows, or if an object
 * in another schema would be dropped too.
 */
export async function dropSchema(db: Database, { name, ifExists, cascade }: StepOf<'dropSchema'>): Promise<void> {
  const drop = (): Promise<unknown> => db.query(joinSql('DROP SCHEMA', ifExists && 'IF EXISTS', quote(name), 'CASCADE'))
  if (cascade) return void (await drop())
  const refuse = (reason: string): never => {
    throw new StatementInvalid(
      `Cannot drop the schema ${show(name)}: ${reason}. Remove that first, or pass { force: 'cascade' }.`,
    )
  }
  const tables = await db.query<{ table: string }>(sql`
    select oid::regclass::text as table from pg_class where relnamespace = to_regnamespace(${quote(name)}) and relkind = 'r'`)
  for (const { table } of tables) {
    await db.query(`LOCK TABLE ${table}`)
    if ((await db.query(`select 1 from ${table} limit 1`)).length > 0) refuse(`the table ${table} holds rows`)
  }
  const [outsider] = await db.query<{ what: string }>(sql`
    with recursive doomed (classid, objid, objsubid) as (
      select 'pg_namespace'::regclass::oid, to_regnamespace(${quote(name)})::oid, 0
      union select d.classid, d.objid, d.objsubid from doomed o
      join pg_depend d on (d.refclassid, d.refobjid) = (o.classid, o.objid) and o.objsubid in (0, d.refobjsubid))
    select pg_describe_object(o.classid, o.objid, o.objsubid) as what
    from doomed o, pg_identify_object_as_address(o.classid, o.objid, o.objsubid) a
    where a.object_names[1] not in (${name}, 'pg_toast') and a.type in
      ('table', 'table column', 'rule', 'table constraint', 'default value', 'index', 'function')
    limit 1`)
  if (outsider) refuse(`${outsider.what} needs what it holds`)
  await drop()
}
