import { type Database, StatementInvalid, sql } from '@joinery/database'
import { foreignKeyLabel } from '../structure/differences.ts'
import { IgnoreList } from '../structure/ignore.ts'
import { INTERNAL_TABLES } from '../structure/structure.ts'
import type { ForeignKeyDescription } from '../vocabulary/descriptions.ts'
import { enumOfView } from './enum-sql.ts'
import { IndexSource } from './index-source.ts'
import { foreignKeysIn } from './inspector.ts'
import { requoteStrings } from './legacy-strings.ts'
import type { SchemaObject } from './schema-objects.ts'
import { TableSource } from './table-source.ts'
import { foldCase, isComma, keyword, type Token, tokenize } from './tokens.ts'

// An app may register collations, functions and modules of its own, which the command line lacks. SQLite refuses to
// create a table or index that needs one, so that piece is left out. It accepts such a default, view or trigger.

/** An object whose `sql` may have lost a piece, or had an old string in double quotes rewritten. */
export interface KeptObject extends SchemaObject {
  /** The statement as SQLite has it, if `sql` differs from that. */
  readonly original?: string
}

export interface Kept {
  readonly objects: readonly KeptObject[]
  readonly omissions: readonly string[]
  /** Those of the omissions that are due to an app's own code. */
  readonly unreadable: readonly string[]
}

/** Takes out what is ignored, what needs code that this connection lacks, and what depends on either. */
export async function leaveOut(db: Database, all: readonly SchemaObject[], ignore?: readonly string[]): Promise<Kept> {
  const list = new IgnoreList(ignore, { ignoreCase: true })
  const isIgnored = (name: string): boolean => list.hasTable({ schema: 'main', name, isVisible: true })
  const functions = await db.query<{ name: string }>('select distinct name from pragma_function_list')
  const known = new Set(functions.map(({ name }) => foldCase(name)))
  const unreadable: string[] = []
  const dependents: string[] = []
  const gone = new Map(INTERNAL_TABLES.map((name) => [name, `the table ${name}`]))
  const describeGone = (name: string): string | undefined =>
    isIgnored(name) ? `the ignored table ${name}` : gone.get(foldCase(name))

  let objects: KeptObject[] = []
  for (const object of all.filter((each) => enumOfView(each) || !isIgnored(each.table))) {
    const { type, name, table } = object
    const lack = type === 'index' ? lackOfIndex(object, known) : await lackOfVirtualTable(db, object)
    if (!lack) objects.push(object)
    else if (type === 'index') unreadable.push(`index ${name} on ${table}, which needs ${lack}`)
    else {
      unreadable.push(`virtual table ${name}, which needs ${lack}`)
      gone.set(foldCase(name), `the virtual table ${name}`)
    }
  }

  const mayDepend = ({ sql }: SchemaObject): boolean =>
    list.patterns.length > 0 || [...gone.keys()].some((name) => /\W/.test(name) || foldCase(sql).includes(name))
  // A view may read one that comes after it, so the search is repeated until it finds no more.
  for (let count = -1; count !== objects.length; ) {
    count = objects.length
    objects = objects.filter((object) => {
      const { type, name, table, sql } = object
      if ((type !== 'view' && type !== 'trigger') || enumOfView(object) || !mayDepend(object)) return true
      const needed = [table, ...tablesIn(tokenize(sql))].map(describeGone).find(Boolean)
      if (!needed) return true
      dependents.push(`${type} ${name}${type === 'trigger' ? ` on ${table}` : ''}, which needs ${needed}`)
      if (type === 'view') gone.set(foldCase(name), `the view ${name}`)
      return false
    })
  }

  objects = objects.map((object) => {
    if (object.type !== 'table' || isVirtual(object)) return object
    if (!mayDepend(object) && !/collate|check|\bas\b/i.test(object.sql)) return object
    let source = withoutMissingCode(object.name, withSingleQuotes(new TableSource(object.sql)), known, unreadable)
    for (const { key } of foreignKeysIn(source)) {
      const needed = describeGone(key.toTable)
      if (needed) dependents.push(`${foreignKeyLabel(object.name, key)}, which needs ${needed}`)
    }
    source = keepForeignKeys(source, ({ toTable }) => !describeGone(toTable))
    return source.sql === object.sql ? object : { ...object, sql: source.sql, original: object.sql }
  })
  return { objects, omissions: [...unreadable, ...dependents], unreadable }
}

export function keepForeignKeys(source: TableSource, isKept: (key: ForeignKeyDescription) => boolean): TableSource {
  const found = foreignKeysIn(source).find(({ key }) => !isKept(key))
  return found ? keepForeignKeys(source.removeClause(found.clause), isKept) : source
}

function withSingleQuotes({ sql, columns, clauses }: TableSource): TableSource {
  const expressions = clauses.filter(({ kind }) => kind === 'check' || kind === 'as').map(({ body }) => body)
  return new TableSource(
    requoteStrings(
      sql,
      expressions,
      columns.map(({ name }) => name),
    ),
  )
}

export const isVirtual = (object: SchemaObject): boolean => /^CREATE VIRTUAL/i.test(object.sql)

// FTS5 looks for its tokenizer only when it has text to split.
const OWN_TOKENIZER =
  /\bfts5\s*\(.*\btokenize\s*=[\s'"]*(?:porter[\s'"]+)?(?!(?:unicode61|ascii|porter|trigram)\b)(\w+)/is

async function lackOfVirtualTable(db: Database, object: SchemaObject): Promise<string | undefined> {
  if (!isVirtual(object)) return undefined
  const tokenizer = OWN_TOKENIZER.exec(object.sql)?.[1]
  if (tokenizer) return `the app's own tokenizer ${tokenizer}`
  try {
    await db.query(sql`select name from pragma_table_xinfo(${object.name})`)
    return undefined
  } catch (error) {
    const found =
      error instanceof StatementInvalid &&
      /(?:no such|unknown) (module|tokenizer): (\S+)/.exec(Object(error.cause).message)
    if (!found) throw error
    return `the app's own ${found[1]} ${found[2]}`
  }
}

function lackOfIndex(object: SchemaObject, functions: ReadonlySet<string>): string | undefined {
  const { keys, condition } = new IndexSource(object.sql)
  return [...keys, condition].map((tokens) => missingIn(tokens, functions)).find(Boolean)
}

/** The words that may stand before a parenthesis in an expression, and are no function. */
const OPERATORS = /^(and|between|case|cast|else|escape|from|in|is|not|or|then|when)$/

/** Describes the first collation or function in an expression that this connection lacks. */
function missingIn(tokens: readonly Token[], functions: ReadonlySet<string>): string | undefined {
  for (const [at, token] of tokens.entries()) {
    const [word, before, next] = [keyword(token), tokens[at - 1], tokens[at + 1]]
    // Only the name of a type follows the AS of a CAST.
    if (word === 'as') break
    if (word === 'collate' && isOwnCollation(next)) return `the app's own collation ${next.text}`
    // `a REGEXP b` calls a function. A column of that name would have no operand before it.
    const isRegexp = word === 'regexp' && next && before && before.kind !== 'symbol' && next.kind !== 'symbol'
    const isCall = next?.kind === 'group' && (token.kind === 'quoted' || (word !== '' && !OPERATORS.test(word)))
    if ((isCall || isRegexp) && !functions.has(foldCase(token.text))) return `the app's own function ${token.text}`
    const inner = missingIn(token.children, functions)
    if (inner) return inner
  }
  return undefined
}

const isOwnCollation = (name: Token | undefined): boolean => !!name && !/^(binary|nocase|rtrim)$/i.test(name.text)

/** Removes the clauses that need missing code, and adds a description of each to `omissions`. */
function withoutMissingCode(
  table: string,
  source: TableSource,
  functions: ReadonlySet<string>,
  omissions: string[],
): TableSource {
  for (const clause of source.clauses) {
    const { kind, name, column, body } = clause
    const inside = body.find((token) => token.kind === 'group')?.children ?? []
    const lack =
      /^(check|as|unique|primary|collate)$/.test(kind) && missingIn(kind === 'collate' ? body : inside, functions)
    if (!lack) continue
    const without = (what: string, edited: TableSource): TableSource => {
      omissions.push(`${what}, which needs ${lack}`)
      return withoutMissingCode(table, edited, functions, omissions)
    }
    if (kind === 'check')
      return without(`check ${name ?? `(${source.expression(clause)})`} on ${table}`, source.removeClause(clause))
    if (kind === 'collate') return without(`collation of the column ${table}.${column}`, source.removeClause(clause))
    // The column itself stays, for the models and views that read it. Nothing fills it, so it must allow NULL.
    if (kind === 'as')
      return without(
        `expression of the column ${table}.${column}`,
        source.removeClause(clause).setClause(`${column}`, 'not', undefined),
      )
    const at = inside.findIndex((token, at) => keyword(token) === 'collate' && isOwnCollation(inside[at + 1]))
    if (at >= 0) return without(`collation in a ${kind} key of ${table}`, source.replace(inside.slice(at, at + 2), ''))
  }
  return source
}

const ENDS_FROM = /^(where|group|having|window|order|limit|union|intersect|except|select|set|returning|values|end)$/

/** The names that stand where a statement reads or writes a table. A column of the same name does not count. */
function tablesIn(tokens: readonly Token[], startsInFrom = false): string[] {
  const names: string[] = []
  let [inFrom, isNext] = [startsInFrom, startsInFrom]
  for (const [at, token] of tokens.entries()) {
    const [word, before] = [keyword(token), keyword(tokens[at - 1])]
    // `main.people` and `UPDATE OR IGNORE people` have words before the name.
    if (isNext && (word === 'or' || before === 'or' || token.text === '.' || tokens[at + 1]?.text === '.')) continue
    const endsFrom = ENDS_FROM.test(word) || (token.kind === 'symbol' && token.text === ';')
    if (token.kind === 'group') names.push(...tablesIn(token.children, isNext && before !== 'in'))
    else if (isNext && !endsFrom && token.kind !== 'symbol') names.push(token.text)
    const isFrom = word === 'from' && before !== 'distinct'
    inFrom = isFrom || (inFrom && !endsFrom)
    isNext = isFrom || /^(join|into|update|in)$/.test(word) || (inFrom && isComma(token))
  }
  return names
}
