import { ACTIONS, deferralSql, joinSql } from '../ddl/sql-text.ts'
import { oneLine } from '../source/code.ts'
import type { ForeignKeyDescription } from '../vocabulary/descriptions.ts'
import { withoutCast } from './defaults.ts'
import { type ColumnStructure, type Structure, type TableStructure, tablesOf } from './structure.ts'

/** One object in a schema, with the attributes that are compared. */
interface Item {
  readonly label: string
  /** The label holds SQL, or a name as some SQL spells it, and so must be normalized before it is compared. */
  readonly inSql?: boolean
  /** The label of the item's table. If the whole table is missing, only the table is reported. */
  readonly within?: string | undefined
  readonly isDetail?: boolean | undefined
  readonly attributes: Readonly<Record<string, string | undefined>>
}

const tableLabel = (name: string): string => `table ${name}`

export const foreignKeyLabel = (table: string, { columns, toTable }: ForeignKeyDescription): string =>
  `foreign key from ${table} (${columns.join(', ')}) to ${toTable}`

/**
 * How `actual` differs from `expected`, a sentence for each difference. The order of columns does not count. With
 * `skipOmissions`, neither does anything that one of the two leaves out, since no dump could have built it. With
 * `fromOldDump`, `actual` may have settings that earlier releases did not dump, such as a column's storage.
 */
export function differences(
  expected: Structure,
  actual: Structure,
  { rolledBack = false, skipOmissions = false, fromOldDump = false } = {},
): string[] {
  // An unchanged table comes from the cache as the same object, and needs no comparison.
  const [others, own] = [new Set(actual.parts), new Set(expected.parts)]
  const compared = (structure: Structure): Structure => (skipOmissions ? { ...structure, omissions: [] } : structure)
  const [wanted, found] = [itemsOf(compared(expected), others), itemsOf(compared(actual), own)]
  const omissions = skipOmissions ? [...expected.omissions, ...actual.omissions] : []
  const isOmitted = ({ label }: Item): boolean =>
    omissions.some((each) => each === label || each.startsWith(`${label}, wh`))
  const hiddenKinds = (skipOmissions && actual.unreadable?.flatMap(({ kinds = [] }) => kinds)) || []
  const mayBeHidden = ({ label }: Item): boolean => hiddenKinds.some((kind) => label.startsWith(`${kind} `))
  const lines: string[] = []
  const isWorthReporting = (item: Item, others: Map<string, Item>): boolean =>
    (!item.within || others.has(item.within)) && !isOmitted(item)
  const plain = (attribute: string, value: string | undefined): string | undefined =>
    attribute === 'comment' || value === undefined ? value : comparable(value, expected)
  for (const [key, item] of wanted) {
    const { label } = item
    const other = found.get(key)
    if (!other) {
      if (isWorthReporting(item, found) && !mayBeHidden(item)) lines.push(`${label} is missing`)
      continue
    }
    for (const [attribute, value] of Object.entries(item.attributes)) {
      const now = other.attributes[attribute]
      if (value === now || plain(attribute, value) === plain(attribute, now)) continue
      // Validating a constraint has no inverse, and needs none.
      if (rolledBack && attribute === 'validation' && now === 'done') continue
      lines.push(`${label}: ${attribute} is ${shown(now)}, but should be ${shown(value)}`)
    }
  }
  for (const [key, item] of found) {
    if (fromOldDump && item.isDetail) continue
    if (!wanted.has(key) && isWorthReporting(item, wanted)) lines.push(`${item.label} should not be there`)
  }
  return lines.map(oneLine)
}

const shown = (value: string | undefined): string => value?.replace(/\s*\n\s*/g, ' ') ?? 'none'

const SQL_PIECE = /('(?:[^']|'')*')|"((?:[^"]|"")*)"|::(?:text|character varying)\b(?:\[\])?|\s+|[A-Z]+/g
const QUOTED = /'(?:[^']|'')*'|"((?:[^"]|"")*)"|`([^`]*)`|\[([^\]]+)\]/g

/** Normalizes SQL, by dropping the quotes, spaces, case and casts to text in which two printings of it may differ. */
function comparable(sql: string, { ignoresCase }: Structure): string {
  const folded = !ignoresCase
    ? sql
    : sql.replace(QUOTED, (piece, double?: string, back?: string, square?: string) => {
        const name = double ?? (back ?? square)?.replaceAll('"', '""')
        return name === undefined ? piece : `"${name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase())}"`
      })
  return folded.replace(SQL_PIECE, (piece, text?: string, name?: string) => {
    return text ?? name ?? (/^[A-Z]/.test(piece) ? piece.toLowerCase() : '')
  })
}

function itemsOf(structure: Structure, shared: ReadonlySet<unknown>): Map<string, Item> {
  const { parts, omissions, ignoresCase } = structure
  const tables = new Set(tablesOf(structure).map((table) => table.name))
  const items = parts.flatMap((part): Item[] => {
    if (part.is === 'table')
      return shared.has(part) ? [{ label: tableLabel(part.name), attributes: {} }] : tableItems(part)
    const label = joinSql(part.kind, part.name, part.table && `on ${part.table}`)
    const within = part.table && tables.has(part.table) ? tableLabel(part.table) : undefined
    const attributes = { definition: part.statements.join('; ') }
    return [{ label, inSql: part.table !== undefined, within, isDetail: part.isDetail, attributes }]
  })
  const byKey = new Map<string, Item>()
  for (const item of [...items, ...omissions.map((label): Item => ({ label, attributes: {} }))]) {
    let [key, label] = [item.inSql && ignoresCase ? comparable(item.label, structure) : item.label, item.label]
    // Unnamed constraints can occur twice, so a repeat gets its own key.
    while (byKey.has(key)) [key, label] = [`${key} (again)`, `${label} (again)`]
    byKey.set(key, { ...item, label })
  }
  return byKey
}

function tableItems(table: TableStructure): Item[] {
  const { name, comment, options, collation } = table
  const within = tableLabel(name)
  const key = table.info.primaryKey
  return [
    {
      label: within,
      attributes: { 'primary key': key.length > 0 ? `(${key.join(', ')})` : undefined, options, collation, comment },
    },
    ...table.columns.map((column) => ({
      label: `column ${name}.${column.name}`,
      within,
      attributes: columnAttributes(column),
    })),
    ...table.indexes.map((index) => ({
      label: `index ${index.name} on ${name}`,
      within,
      attributes: {
        definition: joinSql(index.unique && 'UNIQUE', index.definition, !index.valid && 'INVALID'),
        comment: index.comment,
      },
    })),
    ...table.foreignKeys.map((each) => ({
      label: foreignKeyLabel(name, each),
      inSql: true,
      within,
      attributes: {
        name: each.name,
        definition: foreignKeyText(each),
        validation: each.validated ? 'done' : 'pending',
      },
    })),
    ...table.checks.map((check) => ({
      label: `check ${check.name ?? `(${check.expression})`} on ${name}`,
      inSql: check.name === undefined,
      within,
      attributes: { definition: check.expression, validation: check.validated ? 'done' : 'pending' },
    })),
    ...table.uniques.map((unique) => ({
      label: `unique constraint ${unique.name} on ${name}`,
      within,
      attributes: {
        definition: joinSql(
          unique.nullsNotDistinct && 'NULLS NOT DISTINCT',
          `(${unique.columns.join(', ')})`,
          deferralSql(unique),
        ),
      },
    })),
    ...table.exclusions.map((each) => ({
      label: `exclusion constraint ${each.name} on ${name}`,
      within,
      attributes: {
        definition: joinSql(
          each.using && `USING ${each.using}`,
          `(${each.expression})`,
          each.where && `WHERE ${each.where}`,
          deferralSql(each),
        ),
      },
    })),
    ...table.clauses.map((clause) => ({
      label: `constraint ${clause} on ${name}`,
      inSql: true,
      within,
      attributes: {},
    })),
  ]
}

function columnAttributes(column: ColumnStructure): Item['attributes'] {
  // A numeric default means the same with quotes as without.
  const given =
    column.default === null ? undefined : withoutCast(column.default).replace(/^'([1-9]\d*|0)(\.\d+)?'$/, '$1$2')
  // SQLite keeps a default as it was typed, and Rails writes booleans as words where Joinery writes 1 and 0.
  const value = column.type === 'boolean' ? given?.replace(/^1$/, 'true').replace(/^0$/, 'false') : given
  return {
    type: column.sqlType.toLowerCase(),
    enum: column.enum?.name,
    null: column.null ? 'allowed' : 'not allowed',
    default: column.serial ? 'the next number' : value,
    collation: column.collation,
    expression: column.as && joinSql(column.as, column.stored && 'STORED'),
    attributes: column.attributes,
    comment: column.comment,
  }
}

function foreignKeyText(key: ForeignKeyDescription): string {
  return joinSql(
    `REFERENCES (${key.toColumns.join(', ')})`,
    key.onDelete && `ON DELETE ${ACTIONS[key.onDelete]}`,
    key.onUpdate && `ON UPDATE ${ACTIONS[key.onUpdate]}`,
    deferralSql(key),
  )
}
