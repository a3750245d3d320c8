import { type Database, StatementInvalid } from '@joinery/database'
import { silentQuery } from '../ddl/silent-query.ts'
import type { StoredObject } from '../structure/structure.ts'
import { isDenial } from './privileges.ts'
import { isQualified, quote, replaceTokens } from './sql-text.ts'
import { nameOf, type Token } from './sql-tokens.ts'
import { readsTable, readViews, type View } from './views.ts'

interface Listed {
  kind: string
  name: string
  table?: string | null
}

// Triggers on one event fire in the order in which they were created.
const OBJECTS = `
  select 'sequence' as kind, table_name as name, null as \`table\`, 0 as position
    from information_schema.tables where table_schema = database() and table_type = 'SEQUENCE'
  union all select lower(routine_type), routine_name, null, 0 from information_schema.routines where routine_schema = database()
  union all select 'trigger', trigger_name, event_object_table, action_order
    from information_schema.triggers where trigger_schema = database()
  union all select 'event', event_name, null, 0 from information_schema.events where event_schema = database()
  order by 3, 4, 1, 2`

interface Objects {
  readonly sequences: StoredObject[]
  readonly others: StoredObject[]
  readonly views: readonly View[]
  readonly omissions: string[]
  /** Those of the omissions that cannot be read, each with the cause. */
  readonly unreadable: string[]
}

/** Reads all that is not a table or an enum. Sequences go before the tables, whose defaults may use them. */
export async function readObjects(
  db: Database,
  database: string,
  isIgnored: (table: string) => boolean,
): Promise<Objects> {
  const listed = await silentQuery<Listed>(db, OBJECTS)
  const [{ usual }] = await silentQuery<{ usual: string }>(db, 'select @@sql_mode as usual')
  const views = inDependencyOrder(await readViews(db))
  const isTrigger = ({ kind }: Listed): boolean => kind === 'trigger'
  const found: Objects = { sequences: [], others: [], views, omissions: [], unreadable: [] }
  for (const { kind, name, table } of [
    ...listed.filter((each) => !isTrigger(each)),
    ...views.map(({ name }): Listed => ({ kind: 'view', name })),
    ...listed.filter(isTrigger),
  ]) {
    const relation = kind === 'view' || kind === 'sequence' ? name : table
    if (relation && isIgnored(relation)) continue
    const label = `${kind} ${name}${table ? ` on ${table}` : ''}`
    // An event's statement has the time at which it was created, and would start to run wherever it was loaded.
    const shown = kind === 'event' ? undefined : await showCreate(db, kind, name)
    if (typeof shown !== 'object') {
      found.omissions.push(label)
      if (shown) found.unreadable.push(`${label}, which ${shown}`)
      continue
    }
    const mode = modeThatMatters(shown, usual)
    if (mode) {
      found.omissions.push(`${label}, which needs the sql_mode ${mode}`)
      continue
    }
    const statement = portable(shown.sql, database)
    const command = kind === 'view' ? viewCommand(name, statement) : undefined
    const list = kind === 'sequence' ? found.sequences : found.others
    list.push({ is: 'object', kind, name, table: table ?? undefined, statements: [statement], command })
  }
  return found
}

/** Each mode, and the SQL to which it gives another meaning. */
const MODES: Record<string, RegExp> = {
  ORACLE: /^/,
  ANSI_QUOTES: /"/,
  PIPES_AS_CONCAT: /\|\|/,
  NO_BACKSLASH_ESCAPES: /\\/,
}

/** A routine or trigger keeps the mode that it was written in, and a dump is loaded in the usual one. */
function modeThatMatters({ sql, mode }: { sql: string; mode: string }, usual: string): string | undefined {
  return Object.keys(MODES).find((each) => mode.includes(each) && !usual.includes(each) && MODES[each].test(sql))
}

/** No command sets a view's algorithm or its SQL SECURITY. */
function viewCommand(name: string, statement: string): StoredObject['command'] {
  const start = `CREATE VIEW ${quote(name)} AS `
  return statement.startsWith(start) && !isQualified(name)
    ? ['createView', name, statement.slice(start.length)]
    : undefined
}

/** Returns the statement with its `sql_mode`, or else the reason that there is none. */
async function showCreate(db: Database, kind: string, name: string): Promise<{ sql: string; mode: string } | string> {
  const denied = 'this user may not read'
  try {
    if (kind === 'view') await silentQuery(db, `show columns from ${quote(name)}`)
    const [row] = await silentQuery<Record<string, string | null>>(db, `show create ${kind} ${quote(name)}`)
    const sql = Object.entries(row).find(([label]) => /^(Create |SQL Original)/.test(label))?.[1]
    return sql ? { sql, mode: row.sql_mode ?? '' } : denied
  } catch (error) {
    if (isDenial(error)) return denied
    // A view also stops working when its definer's account is gone, as after a restore on another server.
    if (error instanceof StatementInvalid && /^(1045|1356|1449)$/.test(`${error.code}`)) return 'does not work'
    throw error
  }
}

const DEFINER = /^(CREATE (?:ALGORITHM=\w+ )?)DEFINER=`(?:[^`]|``)*`(?:@`(?:[^`]|``)*`)? /

/** The statement without the account and the database that it was made in, and without what is the default. */
function portable(sql: string, database: string): string {
  // A routine that was sent in a script keeps the semicolon that ended it.
  const own = sql
    .replace(/[;\s]+$/, '')
    .replace(DEFINER, '$1')
    .replace(/^CREATE ALGORITHM=UNDEFINED (SQL SECURITY DEFINER )?/, 'CREATE ')
  // The server leaves the database out of a view by itself, unless the view also reads another. A routine or trigger
  // has it as it was typed. Where the name also stands alone, it may be a table's or an alias.
  const prefixAt = (words: readonly Token[], at: number): boolean =>
    words[at] && nameOf(words[at]) === database && words[at + 1]?.text === '.' && words[at - 1]?.text !== '.'
  if (!own.includes(database) || [database, quote(database)].some((name) => own.includes(` ${name} `))) return own
  return replaceTokens(own, (tokens, at) => (prefixAt(tokens, at) || prefixAt(tokens, at - 1) ? '' : undefined))
}

function inDependencyOrder(views: readonly View[]): View[] {
  const [seen, ordered] = [new Set<View>(), [] as View[]]
  const visit = (view: View): void => {
    if (seen.has(view)) return
    seen.add(view)
    for (const other of views) if (readsTable(view, other.name)) visit(other)
    ordered.push(view)
  }
  views.forEach(visit)
  return ordered
}
