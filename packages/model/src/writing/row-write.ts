import type { Row } from '@joinery/database'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Column } from '../mapping/table.ts'
import type { Sql } from '../query/query.ts'
import { replaceSnapshot, setValue } from '../records/state.ts'
import { builderFor } from '../sql/builder-for.ts'
import type { StatementBuilder } from '../sql/statement-builder.ts'
import type { Model } from '../types/forward.ts'
import { plus } from './steps.ts'

/** The values of one INSERT or UPDATE, and what the record is to remember once it has run. */
export class RowWrite {
  readonly builder: StatementBuilder
  /** Which columns are written, for the key of the plan. */
  shape = ''
  readonly #mapping: Mapping
  readonly #record: Model
  readonly #snapshot: Row
  readonly #columns: string[] = []
  #added: Map<string, Attribute> | undefined
  readonly #supplied: { attribute: Attribute; value: unknown }[] = []

  constructor(mapping: Mapping, record: Model, snapshot: Row) {
    this.builder = builderFor(mapping.view)
    this.#mapping = mapping
    this.#record = record
    this.#snapshot = snapshot
  }

  /** Writes a value that the record holds. */
  set(attribute: Attribute, value: unknown): void {
    const stored = attribute.codec.encode(value)
    this.#bind(attribute, `${attribute.index},`, stored)
    this.#snapshot[attribute.index] = attribute.keep(value, stored)
  }

  /** Writes a value of Joinery's own, which the record gets only if the write succeeds. */
  supply(attribute: Attribute, value: unknown): void {
    this.set(attribute, value)
    this.#supplied.push({ attribute, value })
  }

  /** Has the database add to a column. What that comes to is then unknown. */
  add(attribute: Attribute, amounts: readonly unknown[]): void {
    for (const amount of amounts) this.#bind(attribute, `${attribute.index}+,`, amount)
    this.#added = (this.#added ?? new Map()).set(attribute.column, attribute)
    this.#snapshot[attribute.index] = undefined
  }

  stamp(column: Column | undefined, now: number, written: readonly Attribute[]): void {
    if (!column) return
    const attribute = this.#mapping.attributeOfColumn(column.info.name)
    if (attribute && written.includes(attribute)) return
    const value = column.codec.fit(new Date(now))
    if (attribute) this.supply(attribute, value)
    else this.#bind(column, `${column.info.name},`, column.codec.encode(value))
  }

  /** Whether the record will know this value without asking the database. */
  has({ index, info }: Attribute): boolean {
    return (
      this.#snapshot[index] !== undefined &&
      !info.generated &&
      !(info.mayAlterValue && this.#columns.includes(info.name))
    )
  }

  /** Takes a value that the database chose. One that the program has set in the meantime stays, as a change. */
  receive(attribute: Attribute, stored: unknown): void {
    const value = attribute.codec.decode(stored)
    const sent = this.#snapshot[attribute.index]
    this.#snapshot[attribute.index] = attribute.keep(value, stored)
    if (sent !== undefined && !attribute.info.generated) {
      const isOwn =
        this.#supplied.some((each) => each.attribute === attribute) ||
        attribute.isUnchanged(read(this.#record, attribute), sent)
      if (!isOwn || attribute.isUnchanged(value, sent)) return
    }
    this.#supplied.push({ attribute, value })
  }

  /** The primary key, as it will be once the write has finished. */
  get key(): unknown[] {
    return this.#mapping.key.map((part) => part.restore(this.#snapshot[part.index]))
  }

  /** The columns and their values. */
  values(slotAt = (at: number): Sql => this.builder.slot(at)): Record<string, unknown> {
    const values = new Map<string, Sql>()
    for (const [at, name] of this.#columns.entries()) {
      const [slot, added, earlier] = [slotAt(at), this.#added?.get(name), values.get(name)]
      values.set(name, added ? plus(added, slot, earlier) : slot)
    }
    return Object.fromEntries(values)
  }

  finish(): void {
    const { session } = this.#mapping.view.engine
    for (const { attribute, value } of this.#supplied) setValue(this.#record, attribute, value, session)
    replaceSnapshot(this.#record, this.#snapshot, session, this.#mapping.table.info)
  }

  #bind({ info }: Column, shape: string, stored: unknown): void {
    this.#columns.push(info.name)
    this.shape += shape
    this.builder.bind(stored)
  }
}
