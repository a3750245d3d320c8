import {
  type Awaitable,
  andThen,
  InvalidArgument,
  RecordNotFound,
  RecordNotSaved,
  type Row,
  StaleObjectError,
  show,
} from '@joinery/database'
import { sql } from 'kysely'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Column } from '../mapping/table.ts'
import type { Model } from '../model.ts'
import { equality, joined } from '../sql/comparisons.ts'
import { placeOf } from '../sql/filters.ts'
import { type Predicate, source } from '../sql/kysely.ts'
import { type Piece, Planner } from '../sql/planner.ts'
import { replaceSnapshot, setValue, snapshotOf, storedKey } from './state.ts'

export function describe(mapping: Mapping, record: Model): string {
  return `${mapping.model.name} ${storedKey(mapping, record).map(show).join(', ')}`
}

/** The values of one INSERT or UPDATE, and what the record is to remember once it has run. */
class RowWrite {
  readonly planner: Planner
  /** Which columns are written, for the key of the plan. */
  shape = ''
  readonly #mapping: Mapping
  readonly #record: Model
  readonly #snapshot: Row
  readonly #columns: string[] = []
  readonly #supplied: [Attribute, unknown][] = []

  constructor(mapping: Mapping, record: Model, snapshot: Row) {
    this.planner = new Planner(mapping.view)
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
    this.#supplied.push([attribute, value])
  }

  stamp(column: Column | undefined, now: number, written: readonly Attribute[]): void {
    if (!column) return
    const attribute = this.#mapping.attributeOfColumn(column.info.name)
    if (attribute && written.includes(attribute)) return
    const value =
      column.info.precision !== undefined && column.info.precision < 3 ? column.codec.fit(new Date(now)) : new Date(now)
    if (attribute) this.supply(attribute, value)
    else this.#bind(column, `${column.info.name},`, column.codec.encode(value))
  }

  /** Takes a value that the database chose. */
  receive(attribute: Attribute, stored: unknown): void {
    const value = attribute.codec.decode(stored)
    this.#snapshot[attribute.index] = attribute.keep(value, stored)
    this.#supplied.push([attribute, value])
  }

  values(): Record<string, unknown> {
    return Object.fromEntries(this.#columns.map((name, position) => [name, this.planner.slot(position)]))
  }

  finish(): void {
    const { session } = this.#mapping.view.engine
    for (const [attribute, value] of this.#supplied) setValue(this.#record, attribute, value, session)
    replaceSnapshot(this.#record, this.#snapshot, session)
  }

  #bind({ info }: Column, shape: string, stored: unknown): void {
    this.#columns.push(info.name)
    this.shape += shape
    this.planner.bind(stored)
  }
}

const returning = (attributes: readonly Attribute[]): never[] => attributes.map(({ column }) => sql.id(column) as never)
const isExact = ({ codec }: Attribute): boolean => codec.exact

/** For these columns of a new row, null asks for a value to be made, just as leaving them out does. */
export const isFilledIn = ({ key, lockVersion, table }: Mapping, attribute: Attribute): boolean =>
  key.includes(attribute) ||
  attribute === lockVersion ||
  attribute.info === table.createdAt?.info ||
  attribute.info === table.updatedAt?.info

/** Refuses to leave out a part of the key that would then be NULL, since nothing could find the row again. */
export function checkKeyIsMade({ model, view }: Mapping, { name, info }: Attribute): void {
  if (!view.dialect.tellsInsertId || !info.nullable || info.defaultSql !== null || info.autoIncrement) return
  throw new InvalidArgument(
    `${model.name}.${name} is the primary key, and has neither a value nor a default. Give it a value.`,
  )
}

export function insertRow(mapping: Mapping, record: Model, changed: readonly Attribute[]): Awaitable<void> {
  const { table, view, lockVersion, attributes } = mapping
  const snapshot: Row = new Array(attributes.length)
  const row = new RowWrite(mapping, record, snapshot)
  const given = changed.filter((attribute) => read(record, attribute) !== null || !isFilledIn(mapping, attribute))
  for (const attribute of given) row.set(attribute, read(record, attribute))
  const now = Date.now()
  row.stamp(table.createdAt, now, given)
  row.stamp(table.updatedAt, now, given)
  if (lockVersion && !given.includes(lockVersion) && lockVersion.info.defaultSql === null)
    row.supply(lockVersion, lockVersion.codec.cast(0))

  const unset = attributes.filter(({ index }) => snapshot[index] === undefined)
  for (const part of mapping.key) if (unset.includes(part)) checkKeyIsMade(mapping, part)
  const foreseeable =
    view.dialect.tellsInsertId && unset.every(({ info }) => info.defaultSql === null && !info.generated)
  const asked = foreseeable ? [] : unset
  const step = row.planner.step(
    mapping.plans,
    `insert ${row.shape}`,
    { kind: 'write', exact: asked.some(isExact) },
    () => {
      const into = view.db.kysely.insertInto(table.name)
      const insert = row.shape ? into.values(row.values()) : into.defaultValues()
      return asked.length > 0 ? insert.returning(returning(asked)) : insert
    },
  )
  return andThen(view.engine.execute(step.statement, step.parameters), ({ rows, changes, insertId }) => {
    // A trigger that sends the row to another table reports none, and then its key is unknown too.
    if (changes === 0) {
      throw new RecordNotSaved(
        `The database stored no row for the new ${mapping.model.name}. Look for a trigger or conflict clause on "${table.name}" that skips it.`,
      )
    }
    for (const [at, attribute] of unset.entries())
      row.receive(attribute, foreseeable ? (attribute.info.autoIncrement ? insertId : null) : rows[0][at])
    row.finish()
  })
}

/** The stored key of a saved record, for a statement that must reach its row and no other. */
export function ownKey(mapping: Mapping, record: Model): unknown[] {
  const values = storedKey(mapping, record)
  if (values.some((value) => value !== null)) return values
  throw new RecordNotFound(
    `This ${mapping.model.name} has NULL for its key, so its row cannot be told from others. Give the rows of "${mapping.table.name}" keys.`,
  )
}

/** The record's row, as long as nobody else has raised its lock version. */
function ownRow(planner: Planner, mapping: Mapping, record: Model): Piece<Predicate> {
  const { key, lockVersion } = mapping
  // Not cast again: that would respell a key that another program wrote, such as a UUID in capitals.
  const parts = ownKey(mapping, record).map((value, at) => equality(planner, placeOf(mapping, key[at]), value))
  if (lockVersion)
    parts.push(equality(planner, placeOf(mapping, lockVersion), lockVersionOf(mapping, record, lockVersion)))
  return joined('and', parts)
}

// The record's value, not the snapshot's: a form may bring back the version that it was shown.
function lockVersionOf(mapping: Mapping, record: Model, lockVersion: Attribute): unknown {
  const version = read(record, lockVersion)
  if (version !== undefined) return lockVersion.codec.cast(version)
  throw new RecordNotSaved(
    `${describe(mapping, record)} was read without its lock_version, so a write could undo someone else's. Reload it first.`,
  )
}

const stale = (mapping: Mapping, record: Model): StaleObjectError =>
  new StaleObjectError(
    `${describe(mapping, record)} was changed or deleted by someone else after it was read. Reload it, and make the change again.`,
  )

export function updateRow(mapping: Mapping, record: Model, changed: readonly Attribute[]): Awaitable<void> {
  if (changed.length === 0) return
  const { table, view, lockVersion, model } = mapping
  const newKey = mapping.key.find((part) => changed.includes(part))
  if (newKey && [...model.associations.values()].some(({ kind }) => kind !== 'belongsTo')) {
    throw new InvalidArgument(
      `${describe(mapping, record)} cannot change its ${newKey.name}, because its links would stay behind. Create a new record.`,
    )
  }
  const row = new RowWrite(mapping, record, [...(snapshotOf(record) as Row)])
  for (const attribute of changed) if (attribute !== lockVersion) row.set(attribute, read(record, attribute))
  row.stamp(table.updatedAt, Date.now(), changed)
  if (lockVersion) {
    const version = (lockVersionOf(mapping, record, lockVersion) ?? 0) as number
    row.supply(lockVersion, lockVersion.codec.cast(BigInt(version) + 1n))
  }
  const where = ownRow(row.planner, mapping, record)
  const computed = mapping.attributes.filter(({ info }) => info.generated)
  const step = row.planner.step(
    mapping.plans,
    `update ${row.shape}:${where.key}`,
    { kind: 'write', exact: computed.some(isExact) },
    () => {
      const update = view.db.kysely.updateTable(source(table)).set(row.values()).where(where.build())
      return computed.length > 0 ? update.returning(returning(computed)) : update
    },
  )
  return andThen(view.engine.execute(step.statement, step.parameters), ({ rows, changes }) => {
    if (changes === 0) {
      if (lockVersion) throw stale(mapping, record)
      throw new RecordNotFound(
        `${describe(mapping, record)} cannot be saved, because its row is gone. Create a new record.`,
      )
    }
    for (const [at, attribute] of computed.entries()) row.receive(attribute, rows[0][at])
    row.finish()
  })
}

export function deleteRow(mapping: Mapping, record: Model): Awaitable<void> {
  const { view, table } = mapping
  const planner = new Planner(view)
  const where = ownRow(planner, mapping, record)
  const step = planner.step(mapping.plans, `delete ${where.key}`, { kind: 'write' }, () =>
    view.db.kysely.deleteFrom(source(table)).where(where.build()),
  )
  return andThen(view.engine.execute(step.statement, step.parameters), ({ changes }) => {
    if (changes === 0 && mapping.lockVersion) throw stale(mapping, record)
  })
}
