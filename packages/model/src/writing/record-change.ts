import type { Result, Row } from '@joinery/database'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { snapshotOf } from '../mapping/snapshot.ts'
import type { Column } from '../mapping/table.ts'
import { readRows, selectStatement } from '../reading/statement.ts'
import { mappingOfRecord, replaceSnapshot, setValue, storedKey } from '../records/state.ts'
import { dialectOf } from '../sql/dialect.ts'
import type { Model } from '../types/forward.ts'
import { rowWithKey, skippedWrite } from './own-row.ts'

/** What one statement stores in the row of one record. The record gets it only once the statement has succeeded. */
export class RecordChange {
  readonly record: Model
  readonly #mapping: Mapping
  /** The new entries of the snapshot. */
  readonly #stored: Row = []
  /** The attributes whose value did not come from the record, and so must be put into it. */
  readonly #supplied: Attribute[] = []

  constructor(mapping: Mapping, record: Model) {
    this.record = record
    this.#mapping = record.constructor === (mapping.model.Class as unknown) ? mapping : mappingOfRecord(record)
  }

  /** The statement sends this value, whose encoded form is `stored`. */
  sent(column: Column, value: unknown, stored: unknown): void {
    const attribute = this.#attributeOf(column)
    if (!attribute) return
    this.#stored[attribute.index] = attribute.keep(
      attribute === column ? value : attribute.codec.decode(stored),
      stored,
    )
    if (read(this.record, attribute) !== value) this.#supplied.push(attribute)
  }

  /** The database computes the column's value, and `returned` will be given it. */
  computed(column: Column): void {
    const attribute = this.#attributeOf(column)
    if (attribute) this.#supplied.push(attribute)
  }

  /** The database reports what the column holds. A value that the program has set in the meantime stays, as a change. */
  returned(column: Column, stored: unknown): void {
    const attribute = this.#attributeOf(column)
    if (!attribute) return
    const expected = this.#entry(attribute)
    this.#stored[attribute.index] = attribute.keep(attribute.codec.decode(stored), stored)
    if (
      expected === undefined ||
      attribute.info.generated ||
      attribute.isUnchanged(read(this.record, attribute), expected)
    )
      this.#supplied.push(attribute)
  }

  /** The primary key, as it is after the write. */
  get key(): unknown[] {
    return this.#mapping.key.map((part) => part.restore(this.#entry(part)))
  }

  apply(): void {
    const { record } = this
    const { view, attributes } = this.#mapping
    const { session } = view.engine
    for (const attribute of this.#supplied) {
      const entry = this.#stored[attribute.index]
      if (!attribute.isUnchanged(read(record, attribute), entry))
        setValue(record, attribute, attribute.restore(entry), session)
    }
    replaceSnapshot(
      record,
      attributes.map((attribute) => this.#entry(attribute)),
      session,
      this.#mapping,
    )
  }

  #entry({ index }: Attribute): unknown {
    return this.#stored[index] === undefined ? snapshotOf(this.record)?.[index] : this.#stored[index]
  }

  /** A subclass may keep the column in another place, and a timestamp may not be mapped at all. */
  #attributeOf(column: Column): Attribute | undefined {
    const own = this.#mapping.attributes[(column as Partial<Attribute>).index ?? 0]
    return own === column ? own : this.#mapping.attributeOfColumn(column.info.name)
  }
}

/**
 * Reads a row again after a trigger has had its say, and gives whether it was there. `looksWritten` judges a write whose
 * row count proves nothing.
 */
export async function rereadRow(
  mapping: Mapping,
  change: RecordChange,
  looksWritten: (stored: Row | undefined) => boolean,
): Promise<boolean> {
  const query = rowWithKey(mapping, change.key)
  const stored = await readRows(query, (builder, rows) => ({
    step: selectStatement(builder, query, rows),
    finish: ([row]): Row | undefined => row,
  }))
  if (dialectOf(mapping.view).writes.countsSkippedRows(mapping.table) && !looksWritten(stored))
    throw skippedWrite(mapping)
  if (stored) for (const attribute of mapping.attributes) change.returned(attribute, stored[attribute.index])
  return stored !== undefined
}

/** For rows that start with the primary key: finds the rest of a record's row, if there is one. */
export function returnedRows({ key }: Mapping, { rows }: Result): (record: Model) => Row | undefined {
  const textOf = (values: readonly unknown[]): string =>
    JSON.stringify(values.map((value) => (typeof value === 'object' ? value : `${value}`)))
  const byKey = new Map(
    rows.map((row) => [textOf(key.map(({ codec }, at) => codec.decode(row[at]))), row.slice(key.length)]),
  )
  return (record) => byKey.get(textOf(storedKey(mappingOfRecord(record), record)))
}
