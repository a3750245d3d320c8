import { parseColumn } from './column-source.ts'
import { charsetOf } from './server-facts.ts'
import type { Snapshot } from './snapshot.ts'
import { headOf, type Token, tokenize } from './sql-tokens.ts'
import { type ParsedStatement, quoteToken, type Target } from './statement-effect.ts'

/** A statement that takes back a change. */
export interface Undo {
  readonly sql: string
  /** Queries that find a row if the statement would drop values that were stored after the change. */
  readonly guards?: readonly string[]
}

/**
 * Works out the statements that take back a definition, in the order they run, from what it did to its targets. Returns
 * undefined unless it is certain that they bring back all that was there.
 */
export function undoOf(statement: ParsedStatement, before: Snapshot, after: Snapshot): Undo[] | undefined {
  const { head, targets, clauses } = statement
  if (head.startsWith('truncate ') || !clauses.every(keepsValues)) return undefined
  if (targets.length === 0) return []
  if (head.startsWith('rename ')) {
    const pairs = targets.flatMap(({ name }, at) => (at % 2 ? `${name} TO ${targets[at - 1].name}` : []))
    return [{ sql: `RENAME TABLE ${pairs.reverse().join(', ')}` }]
  }
  if (before.every((text) => text === null)) {
    if (head.startsWith('drop ')) return []
    return after[0] === null ? undefined : [dropNew(targets[0])]
  }
  if (/^(create|drop) (\w+ )?index /.test(head) || clauses.length > 0) {
    const [former, current] = [before[0], after.at(-1)]
    return former && current ? undoAlter(statement, former, current) : undefined
  }
  return head.includes(' if not exists ') ? [] : undefined
}

function dropNew({ kind, name }: Target): Undo {
  const sql = `DROP ${kind.toUpperCase()} ${name}`
  if (kind === 'table') return { sql, guards: [`select 1 from ${name} limit 1`] }
  return kind === 'database' ? { sql, guards: [`show tables from ${name}`] } : { sql }
}

const KEEPS_VALUES =
  /^(add (?!partition )|modify |alter |rename |comment |algorithm |lock |drop (index|key|foreign key|primary key|check|constraint)\b)/

const keepsValues = (clause: readonly Token[]): boolean => KEEPS_VALUES.test(headOf(clause))

/** A line of SHOW CREATE TABLE. */
interface Item {
  readonly kind: 'COLUMN' | 'INDEX' | 'PRIMARY KEY' | 'FOREIGN KEY' | 'CONSTRAINT'
  /** The name as SQL. */
  readonly name: string
  readonly line: string
}

const COMMENT = / COMMENT=('(?:[^'\\]|\\.|'')*')/
/** A line break in a name or a string ends no line. */
const LINES = /(?:`[^`]*`|'[^'\\]*(?:\\.[^'\\]*)*'|[^\n])+/gs

function readTable(text: string): { items: Item[]; options: string; comment: string } {
  const lines = text.match(LINES)?.slice(1) ?? []
  const end = lines.findIndex((line) => line.startsWith(')'))
  const options = lines.slice(end).join('\n')
  const items = lines.slice(0, end).map((each): Item => {
    const line = each.trim().replace(/,$/, '')
    const name = /`(?:[^`]|``)*`/.exec(line)?.[0] ?? ''
    if (line.startsWith('PRIMARY KEY')) return { kind: 'PRIMARY KEY', name: '', line }
    if (line.startsWith(`CONSTRAINT ${name} FOREIGN KEY`)) return { kind: 'FOREIGN KEY', name, line }
    if (line.startsWith('CONSTRAINT')) return { kind: 'CONSTRAINT', name, line }
    return { kind: /^(\w+ )?KEY /.test(line) ? 'INDEX' : 'COLUMN', name, line }
  })
  return { items, options: options.replace(COMMENT, ''), comment: COMMENT.exec(options)?.[1] ?? "''" }
}

const isSameName = (one: string, other: string): boolean => one.toLowerCase() === other.toLowerCase()
const isColumn = ({ kind }: Item): boolean => kind === 'COLUMN'

function undoAlter({ targets, clauses }: ParsedStatement, before: string, after: string): Undo[] | undefined {
  const [former, current] = [readTable(before), readTable(after)]
  if (former.options !== current.options) return undefined
  const table = targets[targets.length - 1].name
  const renames = clauses
    .filter((clause) => /^rename (column|index|key) /.test(headOf(clause)))
    .map(([, kind, from, , to]) => ({
      kind: kind.word === 'column' ? 'COLUMN' : 'INDEX',
      from: quoteToken(from),
      to: quoteToken(to),
    }))
  // The server carries a new name into the keys and expressions that use it, and will carry the old one back.
  const hasNewNames = targets.length > 1 || renames.some(({ kind }) => kind === 'COLUMN')
  const named = clauses.flatMap((clause) => (clause[0].word === 'rename' ? [] : clause.map(quoteToken)))
  const isAtStake = (side: 'from' | 'to') => (item: Item) =>
    !renames.some((rename) => rename.kind === item.kind && isSameName(rename[side], item.name)) &&
    (!hasNewNames || named.some((name) => isSameName(name, item.name)))
  const [old, now] = [former.items.filter(isAtStake('from')), current.items.filter(isAtStake('to'))]
  const gone = old.filter((item) => !now.some(({ line }) => line === item.line))
  const come = now.filter((item) => !old.some(({ line }) => line === item.line))
  const added = come.filter((item) => isColumn(item) && !old.some((each) => isColumn(each) && each.name === item.name))

  const kept = now.filter((item) => isColumn(item) && !added.includes(item))
  const oldColumns = old.filter(isColumn)
  const charset = / CHARSET=(\w+)/.exec(former.options)?.[1]
  const holdsSameValues = (item: Item, at: number): boolean => storageOf(item, charset) === storageOf(kept[at], charset)
  if (kept.length !== oldColumns.length || !oldColumns.every(holdsSameValues)) return undefined
  // An index that is dropped and added in one ALTER stays as visible as it was, whatever the statement says.
  const isHidden = ({ line }: Item): boolean => / (INVISIBLE \*\/|IGNORED)$/.test(line)
  const changesVisibility = (item: Item): boolean =>
    item.kind === 'INDEX' && come.some((each) => each.name === item.name && isHidden(each) !== isHidden(item))
  if (gone.some(changesVisibility)) return undefined
  // Beside a rename, a key that has no name in the statement cannot be told from one that only followed the rename.
  const unnamed = (items: Item[], atStake: Item[]): number => items.length - atStake.length
  if (unnamed(former.items, old) !== unnamed(current.items, now)) return undefined

  const drop = ({ kind, name }: Item): string => `DROP ${kind} ${name}`.trim()
  const rest = [
    ...come.filter((item) => item.kind !== 'FOREIGN KEY' && (!isColumn(item) || added.includes(item))).map(drop),
    ...renames.map(({ kind, from, to }) => `RENAME ${kind} ${to} TO ${from}`),
    ...gone.map((item) => `${isColumn(item) ? 'MODIFY' : 'ADD'} ${item.line}`),
    ...(former.comment === current.comment ? [] : [`COMMENT ${former.comment}`]),
    ...(targets.length > 1 ? [`RENAME TO ${targets[0].name}`] : []),
  ]
  // One ALTER cannot drop a foreign key and add another of the same name.
  const keys = come.filter(({ kind }) => kind === 'FOREIGN KEY').map(drop)
  const guards = added.flatMap((column) => guardOf(table, column))
  return [keys, rest]
    .filter((list) => list.length > 0)
    .map((list) => ({ sql: `ALTER TABLE ${table} ${list.join(', ')}`, guards: list === rest ? guards : [] }))
}

/**
 * What decides a column's values. Its line does not tell, since MySQL spells the same character set differently once the
 * column has been restated. A generated column has no values of its own to lose.
 */
function storageOf({ name, line }: Item, tableCharset: string | undefined): string {
  const column = parseColumn(line)
  if (column.as) return `${name} generated ${column.stored}`
  return `${name} ${column.type} ${charsetOf(column) ?? tableCharset} ${column.autoIncrement}`
}

/** Finds values in a new column other than those that the server filled in. */
function guardOf(table: string, { name, line }: Item): string[] {
  const words = tokenize(line).map(({ word }) => word)
  if (words.includes('generated') || words.includes('auto_increment')) return []
  const given = words.includes('default') ? words[words.indexOf('default') + 1] : undefined
  const find = (condition: string): string[] => [`select 1 from ${table} ${condition} limit 1`]
  if (given === 'null' || (given === undefined && !line.includes(' NOT NULL'))) return find(`where ${name} is not null`)
  if (given && /^['\d-]/.test(given))
    return find(`where not (cast(${name} as binary) <=> cast(default(${name}) as binary))`)
  return find(`having count(distinct cast(${name} as binary)) > 1`)
}
