import { ACTIONS, joinSql } from '../ddl/sql-text.ts'
import type { ForeignKeyAction } from '../vocabulary/options.ts'
import { type ColumnSource, parseColumn } from './column-source.ts'
import { type IndexSource, parseIndex } from './index-source.ts'
import {
  parenthesize,
  quote,
  quoteAll,
  quoteTable,
  readExpression,
  sameName,
  splitAtParentheses,
  splitList,
  splitTerms,
  textOf,
  unquote,
} from './sql-text.ts'
import { tokenize } from './sql-tokens.ts'

export interface ForeignKeySource {
  readonly name: string
  readonly columns: readonly string[]
  readonly toTable: string
  readonly toColumns: readonly string[]
  readonly onDelete: ForeignKeyAction | undefined
  readonly onUpdate: ForeignKeyAction | undefined
}

export interface CheckSource {
  readonly name: string
  readonly expression: string
  /** False for a check that MySQL keeps and does not apply. */
  readonly enforced: boolean
}

/** A table, read from the text of SHOW CREATE TABLE. */
export class TableSource {
  readonly sql: string
  readonly temporary: boolean
  readonly columns: readonly ColumnSource[]
  readonly indexes: readonly IndexSource[]
  readonly foreignKeys: readonly ForeignKeySource[]
  readonly checks: readonly CheckSource[]
  /** The items that are none of the above, such as MariaDB's PERIOD. */
  readonly clauses: readonly string[]
  readonly engine: string | undefined
  readonly charset: string | undefined
  /** Undefined if it is the character set's default. */
  readonly collation: string | undefined
  readonly comment: string | undefined
  /** The other options, with the partitions. */
  readonly options: string

  constructor(sql: string) {
    this.sql = sql
    const { before, inside, after } = splitAtParentheses(sql)
    this.temporary = before.startsWith('CREATE TEMPORARY ')

    const items = splitList(inside)
    const itemsOf = (kind: ItemKind): string[] => items.filter((sql) => kindOfItem(sql) === kind)
    const columns = itemsOf('column').map(parseColumn)
    const expressionOf = (name: string): string | undefined => columns.find((column) => column.name === name)?.as
    this.indexes = itemsOf('index').map((sql) => parseIndex(sql, expressionOf))
    this.columns = columns.filter(
      ({ name }) => !this.indexes.some((index) => index.where && index.whereColumn === name),
    )
    this.foreignKeys = itemsOf('foreignKey').map(parseForeignKey)
    this.checks = itemsOf('check').map(parseCheck)
    this.clauses = itemsOf('other')

    const options = splitTerms(after.replace(' DEFAULT CHARSET=', ' CHARSET='))
    const take = (name: string): string | undefined => {
      const at = options.findIndex((term) => term.startsWith(`${name}=`))
      return at < 0 ? undefined : options.splice(at, 1)[0].slice(name.length + 1)
    }
    this.engine = take('ENGINE')
    this.charset = take('CHARSET')
    this.collation = take('COLLATE')
    this.comment = textOf(take('COMMENT') ?? '')
    this.options = options.join(' ')
  }

  column(name: string): ColumnSource | undefined {
    return this.columns.find((column) => sameName(column.name, name))
  }
}

type ItemKind = 'column' | 'index' | 'foreignKey' | 'check' | 'other'

function kindOfItem(sql: string): ItemKind {
  if (sql.startsWith('`')) return 'column'
  if (/^((PRIMARY|UNIQUE|FULLTEXT|SPATIAL) )?KEY /.test(sql)) return 'index'
  const kind = splitTerms(sql)[2]
  return kind === 'FOREIGN' ? 'foreignKey' : kind === 'CHECK' ? 'check' : 'other'
}

function parseForeignKey(sql: string): ForeignKeySource {
  const [, name, , , columns, , table, toColumns, ...rules] = splitTerms(sql)
  const namesIn = (list: string): string[] => splitList(splitAtParentheses(list).inside).map(unquote)
  // RESTRICT, NO ACTION and no rule are one thing, and the servers do not always print the one that they were given.
  const action = (event: string): ForeignKeyAction | undefined =>
    (['cascade', 'nullify', 'setDefault'] as const).find((each) =>
      rules.join(' ').includes(`ON ${event} ${ACTIONS[each]}`),
    )
  return {
    name: unquote(name),
    columns: namesIn(columns),
    toTable: tokenize(table)
      .map(({ text }) => unquote(text))
      .join(''),
    toColumns: namesIn(toColumns),
    onDelete: action('DELETE'),
    onUpdate: action('UPDATE'),
  }
}

function parseCheck(sql: string): CheckSource {
  const [, name, , expression, not] = splitTerms(sql)
  return { name: unquote(name), expression: readExpression(expression), enforced: not === undefined }
}

export function foreignKeySql(key: ForeignKeySource): string {
  return joinSql(
    `CONSTRAINT ${quote(key.name)} FOREIGN KEY (${quoteAll(key.columns)})`,
    `REFERENCES ${quoteTable(key.toTable)} (${quoteAll(key.toColumns)})`,
    key.onDelete && `ON DELETE ${ACTIONS[key.onDelete]}`,
    key.onUpdate && `ON UPDATE ${ACTIONS[key.onUpdate]}`,
  )
}

export const checkSql = ({ name, expression, enforced }: CheckSource): string =>
  joinSql(`CONSTRAINT ${quote(name)} CHECK ${parenthesize(expression)}`, !enforced && 'NOT ENFORCED')
