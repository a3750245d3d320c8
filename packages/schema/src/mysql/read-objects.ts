import { type Database, StatementInvalid } from '@joinery/database'
import { silentQuery } from '../ddl/silent-query.ts'
import type { StoredObject } from '../structure/structure.ts'
import { isQualified, quote, replaceTokens } from './sql-text.ts'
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

/** Reads all that is not a table or an enum. Sequences go before the tables, whose defaults may use them. */
export async function readObjects(
  db: Database,
): Promise<{ sequences: StoredObject[]; others: StoredObject[]; omissions: string[] }> {
  const [{ database }] = await silentQuery<{ database: string }>(db, 'select database() as `database`')
  const listed = await silentQuery<Listed>(db, OBJECTS)
  const views = inDependencyOrder(await readViews(db)).map(({ name }): Listed => ({ kind: 'view', name }))
  const isTrigger = ({ kind }: Listed): boolean => kind === 'trigger'
  const objects: StoredObject[] = []
  const omissions: string[] = []
  for (const { kind, name, table } of [
    ...listed.filter((each) => !isTrigger(each)),
    ...views,
    ...listed.filter(isTrigger),
  ]) {
    // An event's statement has the time at which it was created, and would start to run wherever it was loaded.
    const sql = kind === 'event' ? undefined : await showCreate(db, kind, name)
    if (sql) {
      const statement = portable(sql, database)
      const command = kind === 'view' ? viewCommand(name, statement) : undefined
      objects.push({ is: 'object', kind, name, table: table ?? undefined, statements: [statement], command })
    } else omissions.push(`${kind} ${name}`)
  }
  const isSequence = ({ kind }: StoredObject): boolean => kind === 'sequence'
  return { sequences: objects.filter(isSequence), others: objects.filter((each) => !isSequence(each)), omissions }
}

/** No command sets a view's algorithm or its SQL SECURITY. */
function viewCommand(name: string, statement: string): StoredObject['command'] {
  const start = `CREATE VIEW ${quote(name)} AS `
  return statement.startsWith(start) && !isQualified(name)
    ? ['createView', name, statement.slice(start.length)]
    : undefined
}

/** Returns nothing for what the user may not see, and for a view that no longer works. */
async function showCreate(db: Database, kind: string, name: string): Promise<string | undefined> {
  try {
    if (kind === 'view') await silentQuery(db, `show columns from ${quote(name)}`)
    const [row] = await silentQuery<Record<string, string | null>>(db, `show create ${kind} ${quote(name)}`)
    return Object.entries(row).find(([label]) => /^(Create |SQL Original)/.test(label))?.[1] ?? undefined
  } catch (error) {
    if (error instanceof StatementInvalid && /^(1142|1227|1356)$/.test(`${error.code}`)) return undefined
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
  // The server leaves the database out of a view by itself, unless the view also reads another.
  const prefixAt = (words: readonly { text: string }[], at: number): boolean =>
    words[at]?.text === quote(database) && words[at + 1]?.text === '.' && words[at - 1]?.text !== '.'
  if (!own.includes(`${quote(database)}.`) || own.includes(` ${quote(database)} `)) return own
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
