import { checkSize, InvalidArgument, show } from '@joinery/database'
import type { Definition } from '../declarations/definition.ts'
import { modelOf } from '../declarations/registry.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { allOf, type Query } from '../query/query.ts'
import { buildIn } from '../records/attributes.ts'
import type { Model } from '../types/forward.ts'
import { beforeWrites } from './locks.ts'
import { canBatchInsert, saveAllInUnit } from './save-batch.ts'
import { inUnit } from './unit-of-work.ts'

export function buildAllIn(among: Query, rows: unknown, call: string): Model[] {
  const subject = `${among.model.name}.${call}`
  if (!Array.isArray(rows)) throw new InvalidArgument(`${subject} got ${show(rows)}. Pass an array of rows.`)
  checkSize(subject, rows.length)
  return Array.from(rows, (row) => buildIn([among], row ?? null, call))
}

export async function createAll(model: Definition, rows: unknown): Promise<Model[]> {
  // With the columns' types known, `build` casts the values.
  const mapping = await mappingOf(model)
  const records = buildAllIn(allOf(model), rows, 'createAll')
  if (records.length === 0) return records
  await inUnit(model.engine, undefined, records, async (unit) => {
    const locksAhead = records.length > 1 && mapping.plugins.some((plugin) => plugin.beforeWrites)
    if (locksAhead && !records.every((record) => canBatchInsert(mapping, record, unit)))
      await beforeWrites(mapping, records)
    // Neighbours of one class can share an INSERT.
    for (let from = 0, to = 0; from < records.length; from = to) {
      while (records[to]?.constructor === records[from].constructor) to++
      await saveAllInUnit(await mappingOf(modelOf(records[from])), records.slice(from, to), unit)
    }
  })
  return records
}
