import { ConfigurationError } from '@joinery/database'
import type { PluginFactory } from '../declarations/plugin.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Column, Table } from '../mapping/table.ts'

// A new row gets `created_at` and `updated_at`, and a saved record's row gets `updated_at`, unless the write has a value
// for them. `updateAll` and `deleteAll` leave them alone. `@model({ timestamps })` names other columns, or none.
// A new row of a join table gets the two columns too, where the table has them.

export const timestamps: PluginFactory = () => ({
  forRows(mapping) {
    const created = timestampColumn(mapping, 'created')
    const updated = updatedColumnOf(mapping)
    if (!created && !updated) return undefined
    return {
      supplies: ({ column }) => column === created?.info.name || column === updated?.info.name,
      write(write, next) {
        if (write.kind === 'insert') {
          if (created) write.defaults.set(created, created.codec.fit(write.time))
          if (updated) write.defaults.set(updated, updated.codec.fit(write.time))
          if (created) write.upsert?.keep.push(created)
        } else if (write.kind === 'update' && updated && !write.isBulk && write.values.size > 0) {
          if (!write.values.has(updated)) write.values.set(updated, updated.codec.fit(write.time))
        }
        return next(write)
      },
    }
  },
  forLinks({ association, hops: [{ table }] }) {
    if (association.kind !== 'hasAndBelongsToMany') return undefined
    const columns = ['created_at', 'updated_at'].flatMap((name) => timeColumn(table, name) ?? [])
    if (columns.length === 0) return undefined
    return {
      write(write, next) {
        const now = new Date()
        for (const column of columns) write.values.set(column, column.codec.fit(now))
        return next(write)
      },
    }
  },
})

/** The column of that name, if it can keep the time of a write. */
function timeColumn(table: Table, name: string): Column | undefined {
  const found = table.find(name)
  return found?.kind === 'datetime' && !found.generated && !found.array ? table.column(name, table.name) : undefined
}

export const updatedColumnOf = (mapping: Mapping): Column | undefined => timestampColumn(mapping, 'updated')

function timestampColumn(mapping: Mapping, which: 'created' | 'updated'): Column | undefined {
  const { model, table } = mapping
  const options = model.tableOptions.find((each) => each.timestamps !== undefined)?.timestamps
  const option = options === false ? false : options?.[which]
  if (option === false) return undefined
  const named =
    option === undefined ? undefined : table.column(model.columnNamed(option), `${model.name}'s timestamps`).info
  const column = timeColumn(table, named?.name ?? `${which}_at`)
  if (column || !named) return column && (mapping.attributeOfColumn(column.info.name) ?? column)
  throw new ConfigurationError(
    `${model.name}'s timestamps name "${table.name}"."${named.name}", which is of type ${named.sqlType}. Name a datetime column that can be written.`,
  )
}
