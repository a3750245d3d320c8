import { type Awaitable, andThen } from '../basics/awaitable.ts'
import { quote } from '../basics/sql-text.ts'
import { type Executor, NO_PARAMETERS, type Statement } from '../driver/driver.ts'
import type { ColumnInfo, ForeignKeyInfo, TableFacts, ValueKind } from '../values/catalog-types.ts'
import { markMixedFormats } from '../values/stored-formats.ts'
import { readChecks, readIndex } from './constraints.ts'
import { withDetectedFormats } from './detect-formats.ts'
import { unlessCodeIsMissing } from './missing-code.ts'

// SQLite does not push a condition into a union, so each catalog is filtered by itself.
const OBJECTS = ['temp.sqlite_master', 'sqlite_master']
  .map((catalog) => `select type, sql, name from ${catalog} where tbl_name = wanted collate nocase`)
  .join(' union all ')

const READ_TABLE: Statement = {
  // This is not marked as a `read`, because it must see the main connection's temporary tables and uncommitted changes.
  kind: 'write',
  sql: `select
  (select json_group_array(json_array(name, type, "notnull", dflt_value, pk, hidden))
    from pragma_table_xinfo(wanted) where hidden <> 1),
  (select json_group_array(json_array(i.origin, i."unique" and not i.partial,
    json((select json_group_array(k.name) from pragma_index_info(i.name) k)), i."unique")) from pragma_index_list(wanted) i),
  (select json_group_array(json_array(id, "table", "from", "to")) from pragma_foreign_key_list(wanted)),
  (select json_group_array(json_array(type, sql, name)) from (${OBJECTS}))
from (select ? as wanted)`,
}

type ColumnRow = [name: string, type: string, notNull: number, defaultSql: string | null, key: number, hidden: number]
type IndexRow = [origin: string, unique: number, columns: (string | null)[], uniqueInSomeRows: number]
type ForeignKeyRow = [id: number, table: string, from: string, to: string | null]
type ObjectRow = [type: string, sql: string | null, name: string]
type CatalogRows = [ColumnRow[], IndexRow[], ForeignKeyRow[], ObjectRow[]]

// SQLite accepts any type name. The first pattern that matches decides, as in SQLite's own rules of affinity.
const KINDS: readonly [RegExp, ValueKind][] = [
  [/^bool/, 'boolean'],
  [/^(datetime|timestamp)/, 'datetime'],
  [/^date\b/, 'date'],
  [/^time\b/, 'time'],
  [/^json/, 'json'],
  [/^uuid/, 'uuid'],
  [/^(decimal|numeric)/, 'decimal'],
  [/\b(tiny|small|medium|big)?(int(eger|\d)?|serial)\b/, 'integer'],
  [/char|clob|text|string/, 'string'],
  [/blob|binary|bytea/, 'binary'],
  [/real|floa|doub/, 'float'],
]

export function readTable(name: string, executor: Pick<Executor, 'execute'>): Awaitable<TableFacts | undefined> {
  return andThen(readSingleTable(name, executor), (table) => {
    let done: Awaitable<unknown>
    for (const key of table?.foreignKeys ?? []) {
      // A UUID foreign key must be spelled like the key that it references, so it inherits the parent's mixed formats.
      const uuidColumns = table?.columns.filter(({ name, kind }) => kind === 'uuid' && key.columns.includes(name)) ?? []
      if (uuidColumns.length === 0) continue
      done = andThen(
        andThen(done, () => readSingleTable(key.table, executor)),
        (parent) => {
          if (parent?.columns.some(({ kind, formats }) => kind === 'uuid' && formats?.mixed))
            for (const { formats } of uuidColumns) markMixedFormats(formats)
        },
      )
    }
    return andThen(done, () => table)
  })
}

function readSingleTable(name: string, executor: Pick<Executor, 'execute'>): Awaitable<TableFacts | undefined> {
  return andThen(executor.execute(READ_TABLE, [name]), (result) => {
    const [rows, indexes, foreignKeys, objects] = result.rows[0].map((text) =>
      JSON.parse(text as string),
    ) as CatalogRows
    if (rows.length === 0) return undefined
    const primaryKey = rows
      .filter((row) => row[4] > 0)
      .sort((a, b) => a[4] - b[4])
      .map((row) => row[0])
    // Every primary key has its own index, except an alias of the rowid.
    const rowid = primaryKey.length === 1 && !indexes.some(([origin]) => origin === 'pk') ? primaryKey[0] : undefined
    if (rowid !== undefined) indexes.push(['pk', 1, primaryKey, 1])
    const isView = objects.some(([type]) => type === 'view')
    const triggers = objects.filter(([type]) => type === 'trigger').map(([, sql]) => `${sql}`)
    const columnNames = rows.map(([column]) => column)
    const table: TableFacts = {
      name,
      id: name.toLowerCase(),
      isView,
      columns: rows.map((row) => toColumn(row, row[0] === rowid)),
      primaryKey,
      uniqueKeys: indexes.flatMap(([, unique, names]) => (unique && !names.includes(null) ? [names as string[]] : [])),
      indexes: indexes.map(([, , names]) => (names[0] === null ? [] : names.filter((each) => each !== null))),
      uniqueColumns: indexes.flatMap(([, , names, unique]) => (unique ? names.filter((each) => each !== null) : [])),
      canLockRows: false,
      foreignKeys: [...new Set(foreignKeys.map(([id]) => id))].map((id) => toForeignKey(foreignKeys, id)),
      constraints: objects.flatMap(([type, sql, object]) => {
        if (type === 'table') return readChecks(`${sql}`, columnNames)
        return type === 'index' && sql ? readIndex(object, sql, columnNames) : []
      }),
      intercepted: (['insert', 'update', 'delete'] as const).filter((kind) =>
        triggers.some((sql) => new RegExp(`\\b${kind}\\s+(on|of|--|/\\*)`, 'i').test(sql)),
      ),
      hidesRows: isView,
    }
    const mayCollate = isView || objects.some(([, sql]) => /collate/i.test(`${sql}`))
    return andThen(mayCollate ? withCollations(table, executor) : table, (found) =>
      withDetectedFormats(found, executor),
    )
  })
}

function toForeignKey(rows: readonly ForeignKeyRow[], id: number): ForeignKeyInfo {
  const parts = rows.filter((row) => row[0] === id)
  return {
    columns: parts.map(([, , from]) => from),
    table: parts[0][1].toLowerCase(),
    references: parts.flatMap(([, , , to]) => to ?? []),
  }
}

/**
 * Detects the columns' collations, which no pragma reports. A UNION takes the collations of its first SELECT, so a
 * comparison of text in a UNION reveals them.
 */
function withCollations(table: TableFacts, executor: Pick<Executor, 'execute'>): Awaitable<TableFacts> {
  const probe = (names: readonly string[]): Awaitable<unknown[]> => {
    const tests = names.map((name) => `case when ${name} = 'a' then 'nocase' when ${name} = 'A ' then 'rtrim' end`)
    const rows = `select ${names} from ${quote(table.name)} where 0 union all select ${names.map(() => "'A'")}`
    const statement: Statement = { kind: 'other', silent: true, sql: `select ${tests} from (${rows})` }
    return andThen(executor.execute(statement, NO_PARAMETERS), (result) => result.rows[0])
  }
  // The columns are halved until the one that needs an app's own collation or function stands alone.
  const detect = (names: readonly string[]): Awaitable<unknown[]> =>
    unlessCodeIsMissing(
      () => probe(names),
      (collation) => {
        if (names.length === 1) return [collation && quote(collation)]
        const half = names.length >> 1
        return andThen(detect(names.slice(0, half)), (first) =>
          andThen(detect(names.slice(half)), (second) => [...first, ...second]),
        )
      },
    )
  return andThen(detect(table.columns.map(({ name }) => quote(name))), (found) => ({
    ...table,
    columns: table.columns.map((column, at) => ({
      ...column,
      inexactCollation: (found[at] as string | null) ?? undefined,
    })),
  }))
}

function toColumn([name, sqlType, notNull, defaultSql, , hidden]: ColumnRow, isRowid: boolean): ColumnInfo {
  const type = sqlType.toLowerCase()
  const kind = KINDS.find(([pattern]) => pattern.test(type))?.[1] ?? 'other'
  const [first, second] =
    /\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)/
      .exec(type)
      ?.slice(1)
      .map((digits) => (digits === undefined ? undefined : Number(digits))) ?? []
  const hasPrecision = kind === 'decimal' || kind === 'datetime' || kind === 'time'
  return {
    name,
    sqlType,
    kind,
    array: /\[\s*\]|\barray\b/.test(type),
    nullable: notNull === 0 && !isRowid,
    defaultSql,
    generated: hidden > 1,
    autoIncrement: isRowid,
    // A type name without "char", "clob" or "text" has numeric affinity, which turns '007' into 7.
    mayAlterValue: (kind === 'string' || kind === 'other') && type !== '' && !/char|clob|text/.test(type),
    limit: hasPrecision ? undefined : first,
    precision: hasPrecision ? first : undefined,
    scale: kind === 'decimal' && first !== undefined ? (second ?? 0) : undefined,
  }
}
