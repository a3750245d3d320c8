import { RecordNotFound, RecordNotSaved } from '@joinery/database'
import type { ScopeKind } from '../declarations/plugin.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { checkSameTable } from '../mapping/snapshot.ts'
import { allOf, type Query, queryWith } from '../query/query.ts'
import { storedKey } from '../records/state.ts'
import type { Model } from '../types/forward.ts'

const EVERY_SCOPE: readonly ScopeKind[] = ['access', 'visibility', 'type']
const NO_SCOPE: readonly ScopeKind[] = []

/** The row with this primary key as it is stored now, whatever its type is or the model's scopes say. */
export const rowWithKey = ({ model }: Mapping, values: readonly unknown[]): Query =>
  queryWith(allOf(model), {
    conditions: [{ is: 'row' as const, values }],
    usePrimary: true,
    skippedScopes: model.defaultScopes.length > 0 ? EVERY_SCOPE : NO_SCOPE,
  })

/** The row of a saved record, for a statement that must reach it and no other. */
export function ownRow(mapping: Mapping, record: Model): Query {
  checkSameTable(mapping.table.info, record, RecordNotSaved)
  const values = storedKey(mapping, record)
  if (values.some((value) => value !== null)) return rowWithKey(mapping, values)
  throw new RecordNotFound(
    `This ${mapping.model.name} has NULL for its key, so its row cannot be told from others. Give the rows of "${mapping.table.name}" keys.`,
  )
}

export const skippedWrite = ({ model, table }: Mapping): RecordNotSaved =>
  new RecordNotSaved(
    `The database stored no row for this ${model.name}. Look for a trigger, a policy or a conflict clause on "${table.name}" that skips it.`,
  )
