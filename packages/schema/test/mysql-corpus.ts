import { expression } from './mysql-catalog.ts'

// The Rails corpus has no recording for MySQL. A case that both other databases run is expected to give what Rails gave
// on PostgreSQL, with the types that Rails documents for MySQL and the index that a foreign key needs there.

const TYPES = [
  [/^character varying$/, 'varchar(255)'],
  [/^character varying/, 'varchar'],
  [/^character/, 'char'],
  [/^integer$/, 'int'],
  [/^boolean$/, 'tinyint(1)'],
  [/^bytea$/, 'blob'],
  [/^double precision$/, 'double'],
  [/^numeric$/, 'decimal(10,0)'],
  [/^numeric/, 'decimal'],
  [/^timestamp(\([1-6]\))?(\(0\))? without time zone$/, 'datetime$1'],
  [/ without time zone$/, ''],
]
const DEFAULTS = { true: '1', false: '0', current_timestamp: 'current_timestamp6' }

/** The columns that are not the plain translation of PostgreSQL's, by case, table and name. */
const OWN_COLUMNS = {
  'types-time-precision things e': { type: 'timestamp(4)' },
  'types-text-binary-limits things b': { type: 'mediumblob' },
  'table-as adults id': { nullable: false, default: '0' },
}

/** What the cases say that MySQL refuses, and what they say instead. */
const RESPELLED = [
  [
    /^(foreign-key-actions|error-foreign-key-orphans|change-table-references)$/,
    /"integer","(\w+_id)"/g,
    '"bigint","$1"',
  ],
  [/^(foreign-key-actions|change-table-references)$/, /(_id","type":)"integer"/g, '$1"bigint"'],
  [/^index-expression-named$/, /"text","email"/g, '"string","email"'],
  [/^index-expression-named$/, /("email","type":)"text"/g, '$1"character varying"'],
  [/^reversible-reverted$/, /DROP INDEX by_age/g, '$& ON people'],
]

const byName = (one, other) => (one.name < other.name ? -1 : 1)

function toColumn({ default: value, ...column }) {
  const type = column.type.replace(...(TYPES.find(([pattern]) => pattern.test(column.type)) ?? [/^/, '']))
  if (value?.startsWith('nextval')) return { ...column, type, extra: 'auto_increment' }
  return { ...column, type, default: DEFAULTS[value] ?? value?.replace(/^'(.*)'$/, '$1') }
}

function toIndex({ where, ...index }) {
  const condition = where && index.unique ? [`if(${where},1,null)`] : []
  return { ...index, columns: [...index.columns, ...condition].map(expression) }
}

/** RESTRICT is what MySQL does with no rule, and so is not reported. */
const toForeignKey = ({ validated, ...key }) =>
  Object.fromEntries(Object.entries(key).filter(([, value]) => value !== 'restrict'))

function toCatalog(catalog, id) {
  if (!catalog?.tables) return catalog
  const tables = Object.entries(catalog.tables).map(([name, { columns, indexes, foreignKeys, checks, ...table }]) => {
    const starts = [table.primaryKey, ...indexes.map((index) => index.columns)].map(([first]) => first)
    const keyIndexes = foreignKeys
      .filter((key) => !starts.includes(key.columns[0]))
      .map((key) => ({ name: key.name, columns: key.columns, unique: false }))
    const translated = {
      ...table,
      columns: columns.map((column) => ({ ...toColumn(column), ...OWN_COLUMNS[`${id} ${name} ${column.name}`] })),
      indexes: [...indexes.map(toIndex), ...keyIndexes].sort(byName),
      foreignKeys: foreignKeys.map(toForeignKey).sort(byName),
      checks: checks.map((check) => ({ name: check.name, expression: expression(check.expression) })).sort(byName),
    }
    return [name, translated]
  })
  return { tables: Object.fromEntries(tables) }
}

export function caseForMysql(recorded) {
  if (recorded.dialects.length < 2) return recorded
  const respell = (text, [ids, from, to]) => (ids.test(recorded.id) ? text.replace(from, to) : text)
  const each = JSON.parse(RESPELLED.reduce(respell, JSON.stringify(recorded)))
  const { up, down, ...rest } = each.expect.postgres
  const mysql = { ...rest, up: toCatalog(up, each.id), down: toCatalog(down, each.id) }
  return { ...each, dialects: ['mysql'], expect: { ...each.expect, mysql } }
}
