import {
  type Awaitable,
  andThen,
  RecordNotFound,
  RecordNotSaved,
  type Row,
  StaleObjectError,
  type WriteKind,
} from '@joinery/database'
import { sql } from 'kysely'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { checkSameTable, snapshotOf } from '../mapping/snapshot.ts'
import { allOf, narrowed, queryWith, unscopeAll } from '../query/query.ts'
import { readRows, selectStatement } from '../reading/statement.ts'
import { describe, stateIfAny, storedKey } from '../records/state.ts'
import { builderFor } from '../sql/builder-for.ts'
import { equality, joined } from '../sql/comparisons.ts'
import { dialectOf } from '../sql/dialect.ts'
import { sameRow } from '../sql/keys.ts'
import { type Predicate, source } from '../sql/kysely.ts'
import { operandOf } from '../sql/operand.ts'
import type { SqlFragment, StatementBuilder } from '../sql/statement-builder.ts'
import type { Model } from '../types/forward.ts'
import { RowWrite } from './row-write.ts'
import { amountOf } from './steps.ts'

export const returning = (attributes: readonly Attribute[]): never[] =>
  attributes.map(({ column }) => sql.id(column) as never)
export const isExact = ({ codec }: Attribute): boolean => codec.exact

/** Whether a trigger, a rule or a view has a say in this write. It then needs a transaction, and a look at the result. */
export const hasTriggerOrIsView = ({ table: { info } }: Mapping, kind: WriteKind): boolean =>
  info.isView || info.intercepted.includes(kind)

/** The row as it is stored now. */
export function storedRow(mapping: Mapping, key: readonly unknown[]): Awaitable<Row | undefined> {
  const query = queryWith(narrowed(unscopeAll(allOf(mapping.model)), { is: 'row', values: key }), { usePrimary: true })
  return readRows(query, (builder, rows) => ({ step: selectStatement(builder, query, rows), finish: ([row]) => row }))
}

/** Takes what triggers have made of a row. `isStored` judges a write that the database cannot vouch for. */
export async function finishIntercepted(
  mapping: Mapping,
  row: RowWrite,
  isStored: (stored: Row | undefined) => boolean,
): Promise<void> {
  const stored = await storedRow(mapping, row.key)
  if (mapping.table.info.isView && dialectOf(mapping.view).countsViewsByReturning && !isStored(stored))
    throw skipped(mapping)
  if (stored) for (const attribute of mapping.attributes) row.receive(attribute, stored[attribute.index])
  row.finish()
}

export const skipped = ({ model, table }: Mapping): RecordNotSaved =>
  new RecordNotSaved(
    `The database stored no row for this ${model.name}. Look for a trigger, a policy or a conflict clause on "${table.name}" that skips it.`,
  )

/** The stored key of a saved record, for a statement that must reach its row and no other. */
export function ownKey(mapping: Mapping, record: Model): unknown[] {
  checkSameTable(mapping.table.info, record, RecordNotSaved)
  const values = storedKey(mapping, record)
  if (values.some((value) => value !== null)) return values
  throw new RecordNotFound(
    `This ${mapping.model.name} has NULL for its key, so its row cannot be told from others. Give the rows of "${mapping.table.name}" keys.`,
  )
}

/** The record's row, as long as nobody else has raised its lock version. */
function ownRow(builder: StatementBuilder, mapping: Mapping, record: Model): SqlFragment<Predicate> {
  const { lockVersion } = mapping
  const parts = [sameRow(builder, mapping, ownKey(mapping, record))]
  if (lockVersion) parts.push(equality(builder, operandOf(mapping, lockVersion), lockVersionOf(record, lockVersion)))
  return joined('and', parts)
}

// The record's value, not the snapshot's: a form may bring back the version that it was shown.
function lockVersionOf(record: Model, lockVersion: Attribute): unknown {
  const version = read(record, lockVersion)
  if (version !== undefined) return lockVersion.codec.cast(version)
  throw new RecordNotSaved(
    `${describe(record)} was read without its lock_version, so a write could undo someone else's. Reload it first.`,
  )
}

export const stale = (record: Model): StaleObjectError =>
  new StaleObjectError(
    `${describe(record)} was changed or deleted by someone else after it was read. Reload it, and make the change again.`,
  )

export function updateRow(mapping: Mapping, record: Model, changed: readonly Attribute[]): Awaitable<void> {
  const { table, view, lockVersion, attributes } = mapping
  const before = snapshotOf(record) as Row
  const row = new RowWrite(mapping, record, [...before])
  // Taken at once, so that each is added by one save, however many run together.
  const increments = stateIfAny(record)?.increments?.splice(0) ?? []
  for (const attribute of changed) {
    const amounts = increments
      .filter(([{ index }]) => index === attribute.index)
      .map(([, increment]) => amountOf(mapping, attribute, increment))
    if (amounts.length > 0) row.add(attribute, amounts)
    else if (attribute !== lockVersion && !attribute.isUnchanged(read(record, attribute), before[attribute.index]))
      row.set(attribute, read(record, attribute))
  }
  if (!row.shape && !changed.includes(lockVersion as Attribute)) return
  row.stamp(mapping.updatedAt, Date.now(), changed)
  if (lockVersion) {
    const version = (lockVersionOf(record, lockVersion) ?? 0) as number
    row.supply(lockVersion, lockVersion.codec.cast(BigInt(version) + 1n))
  }
  const where = ownRow(row.builder, mapping, record)
  const intercepted = hasTriggerOrIsView(mapping, 'update')
  const asked = intercepted
    ? attributes
    : attributes.filter((each) => each.info.generated || (changed.includes(each) && !row.has(each)))
  const step = row.builder.build(
    mapping.statements,
    `update ${row.shape}:${where.key}`,
    { kind: 'write', exact: asked.some(isExact) },
    () => {
      const update = view.db.kysely.updateTable(source(table)).set(row.values()).where(where.build())
      return asked.length > 0 ? update.returning(returning(asked)) : update
    },
  )
  const hasMoved = (stored: Row | undefined): boolean =>
    !stored || changed.some((each) => !each.isUnchanged(each.codec.decode(stored[each.index]), before[each.index]))
  return andThen(view.engine.execute(step.statement, step.parameters), ({ rows, changes }) => {
    if (changes === 0) return refuseUpdate(mapping, record)
    for (const [at, attribute] of asked.entries()) row.receive(attribute, rows[0][at])
    return intercepted ? finishIntercepted(mapping, row, hasMoved) : row.finish()
  })
}

async function refuseUpdate(mapping: Mapping, record: Model): Promise<never> {
  const stored = mapping.table.maySkip('update') ? await storedRow(mapping, ownKey(mapping, record)) : undefined
  if (stored && !isStale(mapping, record, stored)) throw skipped(mapping)
  if (mapping.lockVersion) throw stale(record)
  throw new RecordNotFound(`${describe(record)} cannot be saved, because its row is gone. Create a new record.`)
}

const isStale = ({ lockVersion }: Mapping, record: Model, stored: Row): boolean =>
  lockVersion !== undefined &&
  lockVersion.codec.decode(stored[lockVersion.index]) !== lockVersionOf(record, lockVersion)

/** Gives false where the row was gone already. `existed` says that it was seen in this transaction. */
export function deleteRow(mapping: Mapping, record: Model, existed: boolean): Awaitable<boolean> {
  const { view, table } = mapping
  const builder = builderFor(view)
  const where = ownRow(builder, mapping, record)
  const step = builder.build(mapping.statements, `delete ${where.key}`, { kind: 'write' }, () =>
    view.db.kysely.deleteFrom(source(table)).where(where.build()),
  )
  return andThen(view.engine.execute(step.statement, step.parameters), ({ changes }) => {
    if (changes > 0 && !hasTriggerOrIsView(mapping, 'delete')) return true
    return andThen(storedRow(mapping, ownKey(mapping, record)), (stored) => {
      if (stored ? isStale(mapping, record, stored) : mapping.lockVersion && !existed) throw stale(record)
      if (!stored) return existed || changes > 0
      throw new RecordNotSaved(
        `The database did not delete ${describe(record)}, so nothing was changed. Look for a trigger or a policy on "${table.name}" that keeps it.`,
      )
    })
  })
}
