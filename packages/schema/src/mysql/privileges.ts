import { type Database, StatementInvalid } from '@joinery/database'
import { silentQuery } from '../ddl/silent-query.ts'
import type { Unreadable } from '../structure/structure.ts'
import { unquote } from './sql-text.ts'

export const isDenial = (error: unknown): boolean =>
  error instanceof StatementInvalid && /^(1044|1142|1143|1227|1345|1370)$/.test(`${error.code}`)

/**
 * The catalog hides what a user has no privilege on, and gives no sign of it. So the user's grants are read, to say
 * which kinds of object may be there unseen.
 */
export async function findHiddenKinds(db: Database, database: string): Promise<Unreadable[]> {
  const held = (await silentQuery<Record<string, string>>(db, 'show grants')).flatMap((row) => {
    const [, privileges, on] =
      /^GRANT (.+?) ON (\*|`(?:[^`]|``)+`|"[^"]+"|\S+)\.\* TO /.exec(Object.values(row)[0]) ?? []
    return on && (on === '*' || matches(on, database)) ? privileges.split(', ') : []
  })
  const holds = (pattern: RegExp): boolean => held.some((each) => each === 'ALL PRIVILEGES' || pattern.test(each))
  const kinds = [
    ...(holds(/^(SELECT|INSERT|UPDATE|DELETE|ALTER)$/) ? [] : ['table', 'view', 'enum', 'sequence']),
    ...(holds(/^TRIGGER$/) ? [] : ['trigger']),
    ...(holds(/^(EXECUTE|(CREATE|ALTER) ROUTINE)$/) ? [] : ['function', 'procedure']),
  ]
  if (kinds.length === 0) return []
  const listed = kinds.filter((kind) => kind !== 'enum' && kind !== 'sequence').map((kind) => `${kind}s`)
  return [
    {
      what: `${listed.join(', ').replace(/, (?=\w+$)/, ' and ')} that this user has no privilege to see, if any`,
      kinds,
    },
  ]
}

/** A grant names its databases as LIKE does. */
function matches(quoted: string, database: string): boolean {
  const pattern = unquote(quoted.replace(/^"|"$/g, '')).replace(/\\?[^a-z\d]/gi, (sign) =>
    sign === '%' ? '.*' : sign === '_' ? '.' : `\\${sign.slice(-1)}`,
  )
  return new RegExp(`^${pattern}$`, 'i').test(database)
}

/** The tables and views on which privileges of their own are granted, as far as the user can see. */
export async function listGranted(db: Database): Promise<string[]> {
  const rows = await silentQuery<{ name: string }>(
    db,
    `select table_name as name from information_schema.table_privileges where table_schema = database()
    union select table_name from information_schema.column_privileges where table_schema = database() order by 1`,
  )
  return rows.map(({ name }) => name)
}
