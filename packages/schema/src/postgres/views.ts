import { type Database, engineOf, isError, StatementInvalid, show } from '@joinery/database'
import type { ExistingView, NewView, Views } from '../ddl/adapter.ts'
import { silentQuery } from '../ddl/silent-query.ts'
import { endLineComment, joinSql, quote } from '../ddl/sql-text.ts'
import { readViewQuery, type ViewText } from '../ddl/view-query.ts'
import type { SqlText } from '../vocabulary/options.ts'
import { literal } from './definition-sql.ts'
import { qualify } from './table-names.ts'
import { readAttachments, readGrantees } from './view-attachments.ts'

/** CREATE OR REPLACE can only add columns at the end, and gives this code for any other change of them. */
const OTHER_COLUMNS = '42P16'
/** The classes of errors that say what is wrong with a statement, as opposed to a lock or a cancellation. */
const WRONG_STATEMENT = /^(42|23|22|0A)/
const REPLACED = 'joinery_replaced_view'

/** What the CREATE statement of a view says besides its query. */
interface Settings {
  /** The name as SQL, with its schema. */
  readonly name: string
  readonly schema: string
  readonly options: readonly string[]
  readonly method?: string | null
  readonly tablespace?: string | null
}

const SETTINGS = `c.relnamespace::regnamespace || '.' || quote_ident(c.relname) as name, c.relnamespace::regnamespace::text as schema,
  to_json(array(select format('%s%I = %L', prefix, option_name, option_value)
    from (values ('', c.reloptions), ('toast.', (select reloptions from pg_class where oid = c.reltoastrelid))) o (prefix, list),
      pg_options_to_table(list))) as options,
  (select quote_ident(amname) from pg_am where oid = c.relam and amname <> current_setting('default_table_access_method')) as method,
  (select quote_ident(spcname) from pg_tablespace where oid = c.reltablespace) as tablespace`

/** Something that needs a view or its row type, and is no part of the view. A plain view has its query. */
type Dependent = Settings & { readonly what: string; readonly query: string | null }

const DEPENDENTS = `select ${SETTINGS}, what, case c.relkind when 'v' then pg_get_viewdef(c.oid) end as query from (
  select distinct w.ev_class, case when w.oid is null then pg_describe_object(d.classid, d.objid, d.objsubid)
    else pg_describe_object('pg_class'::regclass, w.ev_class, 0) end as what
  from pg_class v join pg_type t on t.oid = v.reltype
  join pg_depend d on (d.refclassid, d.refobjid) in (('pg_class'::regclass, v.oid), ('pg_type'::regclass, t.oid), ('pg_type'::regclass, t.typarray))
  left join pg_rewrite w on d.classid = 'pg_rewrite'::regclass and w.oid = d.objid and w.rulename = '_RETURN'
  where v.oid = to_regclass($1) and (d.deptype = 'n' or exists (select from pg_sequence where d.classid = 'pg_class'::regclass and seqrelid = d.objid))
    and not exists (select from pg_depend own where (own.classid, own.objid, own.refobjid) = (d.classid, d.objid, v.oid)
      and own.deptype in ('a', 'i') and d.deptype = 'n')
) found left join pg_class c on c.oid = found.ev_class order by what`

// Before version 16, every view depends on itself as a whole. So a view that names itself but none of its columns, as
// with count(*), shows only in the stored tree of its query.
const READS_ITSELF = `with recursive sources (oid) as (
  select null::oid union select d.refobjid from sources s
  join pg_rewrite w on w.ev_class = coalesce(s.oid, to_regclass($1)) and w.rulename = '_RETURN'
  join pg_depend d on d.classid = 'pg_rewrite'::regclass and d.objid = w.oid and d.refclassid = 'pg_class'::regclass
    and d.deptype = 'n' and (d.refobjid <> w.ev_class or w.ev_action::text ~ (':relid ' || w.ev_class || ' [^{}]*:inFromCl true'))
) select from sources where oid = to_regclass($1)`

const kindOf = ({ materialized }: { materialized: boolean }): string => (materialized ? 'MATERIALIZED VIEW' : 'VIEW')

/** What follows CREATE, or CREATE OR REPLACE. */
function viewSql(view: Omit<NewView, 'name'>, { name, options, method, tablespace }: Omit<Settings, 'schema'>): string {
  return joinSql(
    `${kindOf(view)} ${name}`,
    method && `USING ${method}`,
    options.length > 0 && `WITH (${options.join(', ')})`,
    tablespace && `TABLESPACE ${tablespace}`,
    view.withData ? `AS ${view.query}` : `AS ${endLineComment(view.query)} WITH NO DATA`,
  )
}

const refusal = (view: string, problem: string): string => `Cannot replace the view ${show(view)}: ${problem}`

export class PostgresViews implements Views {
  readonly #db: Database

  constructor(db: Database) {
    this.#db = db
  }

  readQuery(view: string, query: SqlText): ViewText {
    return readViewQuery(this.#db, literal, { view, query })
  }

  async find(name: string): Promise<ExistingView | undefined> {
    const [row] = await this.#ask<{ materialized: boolean }>(
      "select relkind = 'm' as materialized from pg_class where oid = to_regclass($1) and relkind in ('v', 'm')",
      qualify(this.#db, name),
    )
    return row && { name, ...row }
  }

  async names(): Promise<string[]> {
    const rows = await this.#ask<{ name: string }>(
      `select relname as name from pg_class c join pg_namespace n on n.oid = c.relnamespace
      where relkind in ('v', 'm') and nspname = coalesce($1, current_schema()) order by 1`,
      engineOf(this.#db).schema ?? null,
    )
    return rows.map(({ name }) => name)
  }

  async create(view: NewView): Promise<void> {
    await this.#db.query(`CREATE ${viewSql(view, { name: qualify(this.#db, view.name), options: [] })}`)
  }

  async replace(view: NewView, { keepsCheckOption }: { keepsCheckOption: boolean }): Promise<void> {
    const [found] = await this.#ask<Settings>(
      `select ${SETTINGS} from pg_class c where oid = to_regclass($1)`,
      qualify(this.#db, view.name),
    )
    const options = found.options.filter((option) => keepsCheckOption || !option.startsWith('check_option '))
    const settings = { ...found, options }
    const inPlace = `CREATE OR REPLACE ${viewSql(view, settings)}`
    if (!view.materialized && (await this.#keepsColumns(inPlace))) await this.#db.query(inPlace)
    else await this.#recreate(view, settings)
    if ((await this.#ask(READS_ITSELF, settings.name)).length > 0)
      throw new StatementInvalid(refusal(view.name, 'it would read itself. Select from its tables instead.'))
  }

  async drop(view: ExistingView): Promise<void> {
    await this.#db.query(`DROP ${kindOf(view)} ${qualify(this.#db, view.name)}`)
  }

  /** Tries a CREATE OR REPLACE where a dry run does not see it, since only the server knows the query's columns. */
  async #keepsColumns(statement: string): Promise<boolean> {
    try {
      await this.#db.transaction(() => silentQuery(this.#db, statement))
      return true
    } catch (error) {
      if (error instanceof StatementInvalid && error.code === OTHER_COLUMNS) return false
      throw error
    }
  }

  /**
   * Makes a new view in the place of the old one. The views that read it are never dropped: the old one steps aside under
   * another name, and each of them is given its own query again, which then leads to the new one.
   */
  async #recreate(view: NewView, settings: Settings): Promise<void> {
    const db = this.#db
    const { name, schema } = settings
    const attachments = await readAttachments(db, name)
    const dependents = await this.#ask<Dependent>(DEPENDENTS, name)
    const obstacle = dependents.find(({ query }) => query === null)
    if (obstacle) {
      throw new StatementInvalid(
        refusal(view.name, `the ${obstacle.what} depends on it. Drop that first, and create it again afterwards.`),
      )
    }

    await db.query(`ALTER ${kindOf(view)} ${name} RENAME TO ${quote(REPLACED)}`)
    await db.query(`CREATE ${viewSql(view, settings)}`)
    for (const { what, query, ...own } of dependents) {
      const same = { query: `${query}`.trim(), materialized: false, withData: true }
      await this.#restore(view.name, what, `CREATE OR REPLACE ${viewSql(same, own)}`)
    }
    await db.query(`DROP ${kindOf(view)} ${schema}.${quote(REPLACED)}`)

    const grantees = await readGrantees(db, name)
    if (grantees.length > 0) await db.query(`REVOKE ALL ON ${name} FROM ${grantees.join(', ')}`)
    const columns = await this.#ask<{ name: string }>(
      'select attname as name from pg_attribute where attrelid = to_regclass($1)',
      name,
    )
    for (const { what, column, statement } of attachments) {
      if (column === null || columns.some((each) => each.name === column))
        await this.#restore(view.name, what, statement)
    }
  }

  async #restore(view: string, what: string, sql: string): Promise<void> {
    try {
      await this.#db.query(sql)
    } catch (error) {
      if (!(error instanceof StatementInvalid && isError(error.cause) && WRONG_STATEMENT.test(`${error.code}`)))
        throw error
      const problem = `the ${what} cannot be kept (${error.cause.message}). Drop or change that first.`
      throw new StatementInvalid(refusal(view, problem), { cause: error.cause, sql })
    }
  }

  #ask<Row>(sql: string, parameter: string | null): Promise<Row[]> {
    return silentQuery<Row>(this.#db, sql, [parameter])
  }
}
