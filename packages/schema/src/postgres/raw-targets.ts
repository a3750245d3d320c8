import { type Database, engineOf } from '@joinery/database'
import { silentQuery } from '../ddl/silent-query.ts'
import { quote } from '../ddl/sql-text.ts'

// Extensions live in `public`, so a tenant's search path cannot leave it out. PostgreSQL has no path for tables alone.

const WORD = String.raw`[\p{L}_][\p{L}\d_$]*`
const NAME = `(?:${WORD}|"[^"]*")`
const TOKEN = new RegExp(
  String.raw`--[^\n\r]*|/\*.*?\*/|[eE]'(?:[^'\\]|\\.|'')*'|'[^']*'|(\$(?:[\p{L}_][\p{L}\d_]*)?\$).*?\1|(?:"[^"]*")+|${WORD}`,
  'gsu',
)

const pattern = (text: string, flags: string): RegExp => new RegExp(text.replaceAll(' ', String.raw`\s+`), `iu${flags}`)

const KINDS =
  'table|(?:materialized )?view|foreign table|index|sequence|(type|domain|function|procedure|routine|aggregate)'
/** The words before a statement's own targets, of which DROP and TRUNCATE take a list. */
const HEAD = pattern(
  String.raw`(?<=^|;)\s*(?:(?:drop|alter|refresh|comment on) (?:${KINDS})|truncate(?: table)?)(?: concurrently)?(?: if exists)?(?![\p{L}\d_$])`,
  'g',
)
/** The words before one table that is written to, referred to, or given an index, trigger or policy. */
const CLAUSE = pattern(
  String.raw`\b(?:(?:insert|merge) into|delete from|update|references|(?:index|trigger|policy)\b[^;]*?\bon)(?![\p{L}\d_$])`,
  'g',
)
const TARGET = pattern(
  String.raw`(\s*(?:only )?)(${NAME})(\s*\.\s*${NAME})*(?:\s*\((?:[^()]|\([^()]*\))*\))?(\s*,)?`,
  'y',
)

/** The SQL at the same length, with blanks for its comments and strings, and no punctuation in its quoted names. */
const mask = (sql: string): string =>
  sql.replace(TOKEN, (token) => {
    if (token[0] === '"') return `"${'_'.repeat(token.length - 2)}"`
    return /^(?:[-/$]|[eE]?')/.test(token) ? ' '.repeat(token.length) : token
  })

interface Target {
  readonly name: string
  readonly isRelation: boolean
  /** Where the name begins in the SQL. */
  readonly start: number
}

/** The names without a schema of what the statements change. */
function findTargets(sql: string): Target[] {
  const masked = mask(sql)
  const targets: Target[] = []
  const read = ({ 0: words, 1: otherKind, index = 0 }: RegExpMatchArray, { isList }: { isList: boolean }): void => {
    TARGET.lastIndex = index + words.length
    for (let found = TARGET.exec(masked); found; found = isList && found[4] ? TARGET.exec(masked) : null) {
      const [, before, name, afterDot] = found
      const start = found.index + before.length
      if (!afterDot) targets.push({ name: sql.slice(start, start + name.length), isRelation: !otherKind, start })
    }
  }
  for (const head of masked.matchAll(HEAD)) read(head, { isList: true })
  for (const clause of masked.matchAll(CLAUSE)) read(clause, { isList: false })
  return targets.sort((one, other) => one.start - other.start)
}

// A relation may also be a temporary one, which is found before the tenant's.
const FOUND_ELSEWHERE = `select name from unnest($1::text[]) name join pg_class c on c.oid = to_regclass(name)
  join pg_namespace n on n.oid = c.relnamespace where nspname <> $2 and n.oid <> pg_my_temp_schema()`

/**
 * Puts the tenant's schema before the names of what the SQL changes, where they could be found further along the search
 * path. Otherwise `DROP VIEW IF EXISTS totals`, in a new tenant, would drop the view of that name in `public`.
 */
export async function confineToTenant(db: Database, sql: string): Promise<string> {
  const { schema } = engineOf(db)
  if (schema === undefined) return sql
  const targets = findTargets(sql)
  const names = [...new Set(targets.filter(({ isRelation }) => isRelation).map(({ name }) => name))]
  const elsewhere = names.length > 0 ? await silentQuery<{ name: string }>(db, FOUND_ELSEWHERE, [names, schema]) : []
  const starts = targets
    .filter(({ name, isRelation }) => !isRelation || elsewhere.some((row) => row.name === name))
    .map(({ start }) => start)
  return [0, ...starts].map((start, at) => sql.slice(start, starts[at])).join(` ${quote(schema)}.`)
}
