// The scratch database is empty, so trying a migration there cannot show what would fail on a database that is in use.
import { callCode } from '@joinery/schema'
import type { KnownTables } from './known-tables.ts'
import type { Addition } from './missing.ts'
import type { NeededFields } from './needed-fields.ts'

export function storedRowWarnings(
  additions: readonly Addition[],
  { known, fields, databaseName }: { known: KnownTables; fields: NeededFields; databaseName: string },
): string[] {
  return [
    ...additions.flatMap((addition) => [...backfillWarnings(addition, fields), ...renameWarnings(addition, known)]),
    ...adoptionWarnings(additions, known, databaseName),
  ]
}

function backfillWarnings({ isNew, columns }: Addition, fields: NeededFields): string[] {
  return (isNew ? [] : columns).flatMap((column) => {
    const { table, name } = column
    const { type, options } = fields.fieldOf(column)
    const isMadeByDatabase = options.primaryKey && type === 'uuid'
    if (options.null !== false || options.default !== undefined || isMadeByDatabase) return []
    return (
      `${table}.${name} is NOT NULL and has no default, so \`joinery migrate\` will fail wherever ${table} has rows. ` +
      `In the new file, give it a default, or let it allow NULL, fill the rows, and end with ${callCode('m.changeColumnNull', table, name, false)}.`
    )
  })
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
  const present = additions.flatMap(({ isNew, table }) => (isNew && known.get(table.name).isLive ? table.name : []))
  if (present.length === 0) return []
  return [
    `${databaseName} has ${present.join(', ')} already, though no migration creates ${present.length > 1 ? 'them' : 'it'}, so this one will fail there. To adopt the database, delete the new file and run \`joinery baseline\`.`,
  ]
}
