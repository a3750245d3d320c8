import { type Database, engineOf } from '@joinery/database'
import { silentQuery } from '../ddl/silent-query.ts'
import { quote } from '../ddl/sql-text.ts'

const TOKEN =
  /--[^\n\r]*|\/\*.*?\*\/|[eE]'(?:[^'\\]|\\.|'')*'|(?:'[^']*')+|(?:"[^"]*")+|(\$(?:[\p{L}_][\p{L}\d_]*)?\$).*?\1|[\p{L}_][\p{L}\d_$]*|\S/gsu
const HEAD =
  /^(?:(?:drop|alter) (table|(?:materialized )?view|foreign table|index|sequence|type|domain)|truncate(?: table)?) (?:concurrently )?(?:if exists )?/

interface Target {
  readonly name: string
  readonly isType: boolean
  /** Where the name begins in the SQL. */
  readonly start: number
}

/** The names without a schema that the statements drop, alter or truncate. */
function findTargets(sql: string): Target[] {
  const statements: RegExpMatchArray[][] = [[]]
  for (const token of sql.matchAll(TOKEN)) {
    if (token[0] === ';') statements.push([])
    else if (!/^(--|\/\*)/.test(token[0])) statements.at(-1)?.push(token)
  }
  return statements.flatMap((tokens) => {
    const words = tokens.map(([text]) => text.toLowerCase())
    const [head, kind] = HEAD.exec(words.slice(0, 8).join(' ')) ?? []
    if (!head) return []
    const targets: Target[] = []
    for (let at = head.split(' ').length - 1; at < tokens.length; at += 2) {
      if (words[at] === 'only') at++
      if (words[at + 1] === '.') at += 2
      else if (/^["\p{L}_]/u.test(words[at] ?? ''))
        targets.push({
          name: tokens[at][0],
          isType: kind === 'type' || kind === 'domain',
          start: Number(tokens[at].index),
        })
      if (words[at + 1] !== ',') break
    }
    return targets
  })
}

const IS_ANOTHERS = `select 1 from pg_namespace where nspname <> $3 and oid <> pg_my_temp_schema() and oid = case
  when $2::boolean then (select typnamespace from pg_type where oid = to_regtype($1))
  else (select relnamespace from pg_class where oid = to_regclass($1)) end`

/**
 * Puts the tenant's schema before each name that a DROP, ALTER or TRUNCATE would find further along the search path.
 * Otherwise `DROP VIEW IF EXISTS totals`, in a new tenant, would drop the view of that name in `public`.
 */
export async function confineToTenant(db: Database, sql: string): Promise<string> {
  const { schema } = engineOf(db)
  if (schema === undefined) return sql
  let confined = sql
  for (const { name, isType, start } of findTargets(sql).reverse()) {
    if ((await silentQuery(db, IS_ANOTHERS, [name, isType, schema])).length > 0)
      confined = `${confined.slice(0, start)}${quote(schema)}.${confined.slice(start)}`
  }
  return confined
}
