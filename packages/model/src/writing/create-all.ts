import { checkSize, InvalidArgument, show } from '@joinery/database'
import type { Definition } from '../declarations/definition.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { allOf, type Query } from '../query/query.ts'
import { buildIn } from '../records/attributes.ts'
import type { Model } from '../types/forward.ts'
import { saveAllInUnit } from './save-batch.ts'
import { inUnit } from './unit-of-work.ts'

export function buildAllIn(among: Query, rows: unknown, call: string): Model[] {
  const subject = `${among.model.name}.${call}`
  if (!Array.isArray(rows)) throw new InvalidArgument(`${subject} got ${show(rows)}. Pass an array of rows.`)
  checkSize(subject, rows.length)
  return Array.from(rows, (row) => buildIn([among], row ?? null, call))
}

export async function createAll(model: Definition, rows: unknown): Promise<Model[]> {
  const mapping = await mappingOf(model)
  const records = buildAllIn(allOf(model), rows, 'createAll')
  if (records.length > 0)
    await inUnit(model.engine, undefined, records, (unit) => saveAllInUnit(mapping, records, unit))
  return records
}
