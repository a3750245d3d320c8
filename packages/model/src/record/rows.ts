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
import { keyFilter, placeOf } from '../sql/filters.ts'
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

export function insertRow(mapping: Mapping, record: Model, changed: readonly Attribute[]): Awaitable<void> {
  const { table, view, lockVersion, attributes } = mapping
  const snapshot: Row = new Array(attributes.length)
  const row = new RowWrite(mapping, record, snapshot)
  // For these, null asks for a value to be made, just as leaving them out does.
  const isFilledIn = (attribute: Attribute): boolean =>
    mapping.key.includes(attribute) ||
    attribute === lockVersion ||
    attribute.info === table.createdAt?.info ||
    attribute.info === table.updatedAt?.info
  const given = changed.filter((attribute) => read(record, attribute) !== null || !isFilledIn(attribute))
  for (const attribute of given) row.set(attribute, read(record, attribute))
  const now = Date.now()
  row.stamp(table.createdAt, now, given)
  row.stamp(table.updatedAt, now, given)
  if (lockVersion && !given.includes(lockVersion) && lockVersion.info.defaultSql === null)
    row.supply(lockVersion, lockVersion.codec.cast(0))

  const unset = attributes.filter(({ index }) => snapshot[index] === undefined)
  for (const part of mapping.key) {
    // SQLite would store the row with a NULL key, and nothing could find it again.
    if (
      view.dialect.tellsInsertId &&
      unset.includes(part) &&
      part.info.defaultSql === null &&
      !part.info.autoIncrement &&
      part.info.nullable
    ) {
      throw new InvalidArgument(
        `${mapping.model.name}.${part.name} is the primary key, and has neither a value nor a default. Give it a value.`,
      )
    }
  }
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

/** The record's row, as long as nobody else has raised its lock version. */
function ownRow(planner: Planner, mapping: Mapping, record: Model): Piece<Predicate> {
  const byKey = keyFilter(planner, mapping, storedKey(mapping, record))
  const version = lockVersionOf(mapping, record)
  if (!mapping.lockVersion || version === undefined) return byKey
  return joined('and', [byKey, equality(planner, placeOf(mapping, mapping.lockVersion), version)])
}

// The record's value, not the snapshot's: a form may bring back the version that it was shown.
const lockVersionOf = ({ lockVersion }: Mapping, record: Model): unknown => lockVersion && read(record, lockVersion)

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
  const version = lockVersionOf(mapping, record)
  if (lockVersion && version !== undefined)
    row.supply(lockVersion, lockVersion.codec.cast(BigInt((version ?? 0) as number) + 1n))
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
      if (version !== undefined) throw stale(mapping, record)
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
    if (changes === 0 && lockVersionOf(mapping, record) !== undefined) throw stale(mapping, record)
  })
}
