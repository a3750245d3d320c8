import { RecordNotFound, type Row } from '@joinery/database'
import { modelOf } from '../declarations/registry.ts'
import { read } from '../mapping/attribute.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { snapshotOf } from '../mapping/snapshot.ts'
import { queryWith } from '../query/query.ts'
import { readAny } from '../reading/records.ts'
import { forgetMembers } from '../records/pending-members.ts'
import { describe, forgetAssigned, isNew, replaceSnapshot, setValue, stateIfAny } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { ownRow } from './own-row.ts'

export async function reload(record: Model): Promise<void> {
  const model = modelOf(record)
  if (isNew(record)) throw new RecordNotFound(`This ${model.name} is new, so it has no row to reload. Save it first.`)
  const mapping = await mappingOf(model)
  const base = model.inheritance?.base ?? model
  const fresh = await readAny(queryWith(ownRow(mapping, record), { model: base, usePrimary: false }))
  if (!fresh)
    throw new RecordNotFound(`${describe(record)} cannot be reloaded, because its row is gone. Stop using this record.`)
  if (modelOf(fresh) !== model)
    throw new RecordNotFound(
      `${describe(record)} cannot be reloaded, because its row is now a ${modelOf(fresh).name}. Find it again through ${base.name}.`,
    )
  const { session } = model.engine
  for (const attribute of mapping.attributes) setValue(record, attribute, read(fresh, attribute), session)
  replaceSnapshot(record, snapshotOf(fresh) as Row, session)
  for (const association of model.allAssociations) forgetMembers(record, association)
  const state = stateIfAny(record)
  if (state) state.errors = undefined
  forgetAssigned(record, session)
  for (const plugin of mapping.plugins) plugin.afterReload?.(record)
}
