import { type Database, engineOf, StatementInvalid } from '@joinery/database'
import { silentQuery } from '../ddl/silent-query.ts'
import { type ColumnSource, columnSql } from './column-source.ts'
import { charsetOf, productOf } from './server-facts.ts'
import { isConstant, literal, quote, quoteTable, textOf } from './sql-text.ts'
import { tokenize } from './sql-tokens.ts'
import { TableSource } from './table-source.ts'
import { isLongType, kindOfType, labelsOf } from './types.ts'

// SHOW CREATE TABLE prints `?` for an emoji in several places, and MariaDB prints a binary default as if it were text.
// MySQL also prints `?` for the `é` of an expression on a latin1 column. A column that was restated from that would
// change, so those parts are read again in another way.

const NO_SUCH_TABLE = /^(1049|1059|1102|1103|1146|1300|1356)$/
const STRING_IN_OTHER_CHARSET = /\b_(?!utf8)[a-z\d]+'/

export async function readTable(db: Database, table: string): Promise<TableSource | undefined> {
  const sql = await showCreateTable(db, quoteTable(table))
  return sql === undefined ? undefined : new TableSource(sql)
}

/**
 * The statement that would create the table exactly, but for the counter that moves with each insert. Undefined for a
 * view, or if there is no such table.
 */
export async function showCreateTable(db: Database, quotedTable: string): Promise<string | undefined> {
  const printed = await show(db, quotedTable).catch((error) => {
    if (!(error instanceof StatementInvalid && NO_SUCH_TABLE.test(`${error.code}`))) throw error
  })
  if (!printed) return undefined
  // ANSI_QUOTES and other settings change how the statement is printed.
  const isUsual = /^CREATE (TEMPORARY )?TABLE `/.test(printed)
  const hasOtherCharset = STRING_IN_OTHER_CHARSET.test(printed)
  if (isUsual && !hasOtherCharset && !/[?\ufffd]|binary\(/.test(printed)) return printed
  return engineOf(db).withConnection(async () => {
    const isMariadb = (await productOf(db)) === 'mariadb'
    // MySQL has the text of an expression, and loses it only in converting the result.
    const needsBytes = !isUsual || (!isMariadb && (hasOtherCharset || printed.includes('????')))
    let sql = needsBytes ? await decode(db, await showPlainly(db, quotedTable)) : printed
    const table = new TableSource(sql)
    for (const column of table.columns) {
      const inUtf8mb4 = (charsetOf(column) ?? table.charset) === 'utf8mb4'
      const type =
        inUtf8mb4 && /^(enum|set)\(.*\?/s.test(column.type) ? await trueType(db, quotedTable, column) : column.type
      const value = isMariadb && mayBeGarbled(column) ? await trueDefault(db, quotedTable, column) : column.default
      if (type === column.type && value === column.default) continue
      const start = `  ${quote(column.name)} `
      const mended = (line: string): string =>
        `  ${columnSql({ ...column, type, default: value })}${line.endsWith(',') ? ',' : ''}`
      sql = sql
        .split('\n')
        .map((line) => (line.startsWith(start) ? mended(line) : line))
        .join('\n')
    }
    return sql
  })
}

async function show(db: Database, quotedTable: string, encoding?: BufferEncoding): Promise<string | undefined> {
  const [row] = await silentQuery<{ 'Create Table'?: string | Buffer }>(db, `show create table ${quotedTable}`)
  return row['Create Table']?.toString(encoding).replace(/^(\) ENGINE=\w+) AUTO_INCREMENT=\d+/m, '$1')
}

/** Shows the table in the usual way whatever the connection's settings are, with one character for each byte. */
async function showPlainly(db: Database, quotedTable: string): Promise<string> {
  const [{ mode, quotes }] = await silentQuery<{ mode: string; quotes: number }>(
    db,
    'select @@sql_mode as mode, @@sql_quote_show_create as quotes',
  )
  await silentQuery(db, "set sql_mode = '', sql_quote_show_create = 1, character_set_results = binary")
  try {
    return `${await show(db, quotedTable, 'latin1')}`
  } finally {
    await silentQuery(
      db,
      `set sql_mode = ${literal(mode)}, sql_quote_show_create = ${quotes}, character_set_results = utf8mb4`,
    )
  }
}

/** The bytes of a statement as text. They are UTF-8, except in a string that has another character set before it. */
async function decode(db: Database, bytes: string): Promise<string> {
  const asUtf8 = (part: string): string => Buffer.from(part, 'latin1').toString()
  const tokens = tokenize(bytes)
  let [sql, end] = ['', 0]
  for (const [at, { text: introducer, start }] of tokens.entries()) {
    const string = /^_(?!utf8)[a-z\d]+$/.test(introducer) && tokens[at + 1]
    const content = string ? textOf(string.text) : undefined
    if (!string || content === undefined) continue
    const exact = `${introducer} ${literal(Buffer.from(content, 'latin1'))}`
    const [{ text }] = await silentQuery<{ text: string | null }>(db, `select convert(${exact} using utf8mb4) as text`)
    if (text === content && asUtf8(content) === content) continue
    // Bytes are not text, and a collation fits only a string of its own character set.
    const staysExact = text === null || introducer === '_binary' || tokens[at + 2]?.word === 'collate'
    sql += asUtf8(bytes.slice(end, start)) + (staysExact ? exact : `_utf8mb4${literal(text).replaceAll('\n', '\\n')}`)
    end = string.start + string.text.length
  }
  return sql + asUtf8(bytes.slice(end))
}

function mayBeGarbled(column: ColumnSource): boolean {
  if (column.default === undefined || !isConstant(column.default) || isLongType(column.type)) return false
  return kindOfType(column) === 'binary' || column.default.includes('?')
}

async function trueDefault(db: Database, quotedTable: string, column: ColumnSource): Promise<string> {
  const name = quote(column.name)
  const [{ value }] = await silentQuery<{ value: string | Buffer }>(
    db,
    `select default(t.${name}) as value from (select 1) one left join (select ${name} from ${quotedTable} limit 0) t on true`,
  )
  return literal(value)
}

/** Reads the labels from an empty copy of the column, by storing each one's number. */
async function trueType(db: Database, quotedTable: string, { name, type }: ColumnSource): Promise<string> {
  const kind = type.startsWith('set') ? 'set' : 'enum'
  const numbers = labelsOf(type).map((_, at) => `(${kind === 'set' ? 1n << BigInt(at) : at + 1})`)
  try {
    await silentQuery(
      db,
      `create temporary table joinery_labels select ${quote(name)} as label from ${quotedTable} limit 0`,
    )
  } catch (error) {
    // Who may only read cannot restate the column either, and a question mark is most often just that.
    if (error instanceof StatementInvalid) return type
    throw error
  }
  try {
    await silentQuery(db, `insert into joinery_labels (label) values ${numbers.join(', ')}`)
    const rows = await silentQuery<{ label: string }>(db, 'select label from joinery_labels order by label + 0')
    return `${kind}(${rows.map(({ label }) => literal(label)).join(',')})`
  } finally {
    await silentQuery(db, 'drop temporary table joinery_labels')
  }
}
