// The scratch database is empty, so trying a migration there cannot show what would fail on a database that is in use.
import { ConfigurationError } from '@joinery/database'
import type { KnownTables } from './known-tables.ts'
import type { Addition } from './missing.ts'
import type { NeededFields } from './needed-fields.ts'
import type { NeededColumn } from './needed-schema.ts'

const EXAMPLES: Readonly<Record<string, string>> = { integer: '0', string: "''", boolean: 'false' }

/** Refuses a column that the rows of the project's database have no value for. Returns warnings of what may yet fail. */
export function checkStoredRows(
  additions: readonly Addition[],
  { known, fields, databaseName }: { known: KnownTables; fields: NeededFields; databaseName: string },
): string[] {
  const unfilled = additions
    .flatMap(({ isNew, columns }) => (isNew ? [] : columns))
    .filter((column) => {
      const { options } = fields.fieldOf(column)
      return options.null === false && options.default === undefined
    })
  const refused = unfilled.filter(({ table }) => known.get(table).live?.hasRows)
  if (refused.length > 0) {
    const tables = [...new Set(refused.map(({ table }) => table))].join(' and ')
    throw new ConfigurationError(
      [
        `The rows of ${tables} in ${databaseName} have no value for a new NOT NULL column, so nothing was written. Change the model, and run this again:`,
        ...new Set(refused.map((column) => `${column.label}: ${remedyFor(column, fields.typeOf(column).type)}.`)),
      ].join('\n  '),
    )
  }
  return [
    ...unfilled.map(
      ({ table, name }) =>
        `${table}.${name} is NOT NULL and has no default, so the migration will fail in a database where ${table} has rows. For those, give it a default in the migration.`,
    ),
    ...additions.flatMap((addition) => renameWarnings(addition, known)),
    ...adoptionWarnings(additions, known, databaseName),
  ]
}

/** A required column that no model declares any more, beside a new one, is most likely a renamed property. */
function renameWarnings({ table, columns }: Addition, known: KnownTables): string[] {
  if (!columns.some(({ properties }) => properties.length > 0)) return []
  return (known.get(table.name).info?.columns ?? [])
    .filter(
      ({ nullable, defaultSql, generated, autoIncrement }) =>
        !nullable && defaultSql === null && !generated && !autoIncrement,
    )
    .filter(({ name }) => !table.columns.has(name) && !/^(created_at|updated_at|lock_version)$/.test(name))
    .map(
      ({ name }) =>
        `${table.name}.${name} is NOT NULL, and no model declares it. If you renamed its property, use renameColumn in the migration in place of addColumn, to keep its values.`,
    )
}

function adoptionWarnings(additions: readonly Addition[], known: KnownTables, databaseName: string): string[] {
  const present = additions.flatMap(({ isNew, table }) => (isNew && known.get(table.name).live ? table.name : []))
  if (present.length === 0) return []
  return [
    `${databaseName} has ${present.join(', ')} already, though no migration creates ${present.length > 1 ? 'them' : 'it'}, so this one will fail there. To adopt the database, delete the new file and run \`joinery baseline\`.`,
  ]
}

function remedyFor({ properties: [property], belongsTo, targets }: NeededColumn, type: string): string {
  if (!property)
    return belongsTo ? 'leave out required until every row has one' : 'add its column in a migration of your own'
  if (belongsTo || targets.length > 0 || type === 'datetime') return 'add | null to its type until every row has one'
  const { name, options } = property.field
  const example = options.values || options.type ? undefined : EXAMPLES[type]
  return `add | null to its type, or give it a constant value for those rows${example ? `, as in \`${name} = ${example}\`` : ''}`
}
