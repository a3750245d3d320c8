import { RecordNotFound, type Row } from '@joinery/database'
import { forgetMembers } from '../associations/members.ts'
import { modelOf } from '../declare/definition.ts'
import { read } from '../mapping/attribute.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import type { Model } from '../model.ts'
import { allOf, narrowed } from '../relation/query.ts'
import { readAny } from '../relation/reading.ts'
import { describe, ownKey } from './rows.ts'
import { isNew, peekExtra, replaceSnapshot, setValue, snapshotOf } from './state.ts'

export async function reload(record: Model): Promise<void> {
  const model = modelOf(record)
  if (isNew(record)) throw new RecordNotFound(`This ${model.name} is new, so it has no row to reload. Save it first.`)
  const mapping = await mappingOf(model)
  const fresh = await readAny(narrowed(allOf(model), { is: 'key', values: ownKey(mapping, record) }))
  if (!fresh)
    throw new RecordNotFound(
      `${describe(mapping, record)} cannot be reloaded, because its row is gone. Stop using this record.`,
    )
  const { session } = model.engine
  for (const attribute of mapping.attributes) setValue(record, attribute, read(fresh, attribute), session)
  replaceSnapshot(record, snapshotOf(fresh) as Row, session)
  for (const association of model.associations.values()) forgetMembers(record, association, session)
  const extra = peekExtra(record)
  if (extra) extra.errors = undefined
}
