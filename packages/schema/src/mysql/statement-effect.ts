import { headOf, nameOf, splitAtCommas, type Token, tokenize } from './sql-tokens.ts'

/** Something that SHOW CREATE describes. */
export interface Target {
  readonly kind: string
  /** The name as SQL, with its database if it has one. */
  readonly name: string
}

export interface ParsedStatement {
  readonly sql: string
  readonly tokens: readonly Token[]
  /** The first words, in lower case. */
  readonly head: string
  /**
   * `rows` and `session` statements run inside a transaction. A `setting` is one of the server's variables. The other
   * two commit: a `definition` shows in its targets whether it ran, and for an `opaque` statement nothing tells.
   */
  readonly effect: 'rows' | 'session' | 'setting' | 'definition' | 'opaque'
  /** What a definition creates, changes or drops. For a rename, each old name is followed by the new one. */
  readonly targets: readonly Target[]
  /** The clauses of an ALTER TABLE. */
  readonly clauses: readonly (readonly Token[])[]
}

const KINDS = /^(tables?|index|view|trigger|procedure|function|event|sequence|database|schema)$/
const SESSION =
  /^(\(|select|with|values|table|show|explain|desc(ribe)?|do|prepare|deallocate|savepoint|release|rollback (work )?to|set(?! password| statement| default role)|(create|drop)( or replace)? temporary)( |$)/

export function parseStatement(sql: string): ParsedStatement {
  const tokens = tokenize(sql)
  const head = headOf(tokens)
  const parsed = { sql, tokens, head, targets: [], clauses: [] }
  const hasMore = tokens.slice(0, -1).some(({ word }) => word === ';') && !/^(create|alter) /.test(head)
  if (hasMore) return { ...parsed, effect: 'opaque' }
  if (/^(insert|update|delete|replace) /.test(head)) return { ...parsed, effect: 'rows' }
  if (/^with /.test(head) && tokens.some(({ word }) => word === 'update' || word === 'delete'))
    return { ...parsed, effect: 'rows' }
  if (/^use /.test(head) || (SESSION.test(head) && /^set /.test(head) && userVariablesIn(tokens).length === 0))
    return { ...parsed, effect: 'setting' }
  if (SESSION.test(head)) return { ...parsed, effect: 'session' }
  // These may be repeated, so nothing needs to show whether they ran.
  if (/^(truncate|(analyze|optimize) tables?) /.test(head)) return { ...parsed, effect: 'definition' }
  const found = /^(create|alter|drop|rename) /.test(head) ? readDefinition(tokens) : undefined
  return found ? { ...parsed, ...found, effect: 'definition' } : { ...parsed, effect: 'opaque' }
}

export const userVariablesIn = (tokens: readonly Token[]): string[] =>
  tokens.map(({ word }) => word).filter((word) => /^@[^@]/.test(word))

function readDefinition(tokens: readonly Token[]): Pick<ParsedStatement, 'targets' | 'clauses'> | undefined {
  const verb = tokens[0].word
  const at = tokens.slice(0, 16).findIndex(({ word }) => KINDS.test(word))
  if (at < 0) return undefined
  const { word } = tokens[at]
  const kind = word === 'index' || word === 'tables' ? 'table' : word === 'schema' ? 'database' : word
  const rest = tokens.slice(1 + (word === 'index' ? tokens.findIndex((each) => each.word === 'on') : at))
  while (/^(if|not|exists)$/.test(rest[0]?.word)) rest.shift()
  if (rest.length === 0) return undefined
  const target = (from: readonly Token[]): Target => ({ kind, name: takeName(from).name })

  if (verb === 'rename') {
    const pairs = splitAtCommas(rest).map((pair) => [pair, takeName(pair).rest.slice(1)])
    return { targets: pairs.flat().map(target), clauses: [] }
  }
  if (verb === 'drop' && word !== 'index') return { targets: splitAtCommas(rest).map(target), clauses: [] }
  if (verb !== 'alter' || kind !== 'table') return { targets: [target(rest)], clauses: [] }
  const clauses = splitAtCommas(takeName(rest).rest)
  const renamed = clauses
    .filter((clause) => /^rename (?!column |index |key )/.test(headOf(clause)))
    .map((clause) => clause.slice(/^(to|as)$/.test(clause[1].word) ? 2 : 1))
  return { targets: [rest, ...renamed].map(target), clauses }
}

export const quoteToken = (token: Token): string => `\`${nameOf(token).replaceAll('`', '``')}\``

/** Reads `name` or `database.name` from the front. */
function takeName(tokens: readonly Token[]): { name: string; rest: Token[] } {
  const length = tokens[1]?.word === '.' ? 3 : 1
  const parts = tokens.slice(0, length).filter(({ word }) => word !== '.')
  return { name: parts.map(quoteToken).join('.'), rest: tokens.slice(length) }
}
