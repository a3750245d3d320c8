import { RecordInvalid, RecordNotUnique } from '@joinery/database'
import { read } from '../mapping/attribute.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { type Condition, columnIs, narrowed, type Query, queryWith } from '../query/query.ts'
import { readAny } from '../reading/records.ts'
import { buildIn } from '../records/attributes.ts'
import { isNew } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { saveRecord } from './save.ts'

/** `given` is the attributes as conditions. */
export async function findOrCreateBy(among: Query, given: readonly Condition[], attributes: unknown): Promise<Model> {
  const { model } = among
  const { engine } = model
  await mappingOf(model)
  const record = buildIn([among], attributes, 'findOrCreateBy')
  // By the values as they would be stored: a column may keep less of a time than it was given.
  const conditions = given.map((each) =>
    each.is === 'column' && Object.hasOwn(attributes as object, each.field.name)
      ? columnIs(each.field, read(record, each.field))
      : each,
  )
  const query = queryWith(narrowed(among, ...conditions), { usePrimary: true })
  const found = await readAny(query)
  if (found) return found
  try {
    // The savepoint lets a PostgreSQL transaction go on after losing the race.
    return await (engine.inTransaction
      ? engine.transaction(() => saveRecord(record, { isPrivate: true }))
      : saveRecord(record, { isPrivate: true }))
  } catch (error) {
    const winner =
      (error instanceof RecordNotUnique || error instanceof RecordInvalid) && isNew(record) && (await readAny(query))
    if (winner) return winner
    throw error
  }
}
