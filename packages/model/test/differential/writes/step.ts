import { MODELS, STATES } from './models.ts'
import { asRow, isOwn, isShown, rowOf } from './rows.ts'

/** One step's arguments. It picks them, and notes the records that it gave and the errors that they may cause. */
export class Step {
  /** For each record, its table, and how it stood to its row before the step. */
  given = new Map()
  mayFailWith = new Set()
  mustFail = false
  notes = []
  #names = 0

  /** `hand` holds the records that this tenant's earlier steps used, which have often become stale since. */
  constructor(world, { number, tenant, rows, hand }) {
    Object.assign(this, world, { number, tenant, rows, hand })
  }

  may(...errors) {
    for (const error of errors) this.mayFailWith.add(error)
  }

  must(...errors) {
    this.may(...errors)
    this.mustFail = true
  }

  table(...others) {
    return this.random.pick(Object.keys(MODELS).filter((table) => !others.includes(table)))
  }

  shown(table) {
    return this.rows[table].filter((row) => isShown(row, this.tenant))
  }

  /** Up to `most` different items of a list, in any order. */
  few(list, most = 3) {
    return [...new Set([this.random.pick(list), ...this.random.some(list, most - 1)])].filter(Boolean)
  }

  /** `isChecked` is false for a record that the step may use, but need not keep up. */
  give(table, record, isChecked = true) {
    const row = rowOf(this.rows, table, record.id)
    const values = asRow(this.options, table, record.toJSON())
    const isFresh = record.isNew || JSON.stringify(values) === JSON.stringify(row)
    const isStale = !record.isNew && record.lockVersion < row?.lock_version
    if (isStale) this.may('StaleObjectError')
    if (!record.isNew && !row) this.may('StaleObjectError', 'RecordNotFound')
    if (isChecked)
      this.given.set(record, {
        table,
        values,
        isFresh,
        isStale,
        wasNew: record.isNew,
        wasDestroyed: record.isDestroyed,
      })
    return record
  }

  /** A record of the row: the one in hand, or a copy that is read now. */
  async record(table, row) {
    const key = `${table} ${row.id}`
    const held = this.hand.get(key)
    const isKept = this.random.chance(0.6) && held && held.isDestroyed === Boolean(row.deleted_at)
    if (!isKept) this.hand.set(key, await this.models[table].unscoped().withDeleted().find(row.id))
    const record = this.give(table, this.hand.get(key))
    this.notes.push(`${this.given.get(record).isFresh ? 'fresh' : 'outdated'} ${key}`)
    return record
  }

  /** A record of any row that the tenant sees. It is undefined if there is none. */
  async anyRecord(table) {
    const row = this.random.pick(this.shown(table))
    return row && this.record(table, row)
  }

  /** Values for some columns. Now and then one is refused, unless `areValid`. */
  values(table, areValid = false) {
    const { random } = this
    const { enums, rules, hooks } = this.options[table]
    const values = { name: `n${this.number}.${this.#names++}` }
    if (random.chance(0.5)) values.count = 10 + this.number
    if (random.chance(0.5)) values.state = random.pick(enums ? Object.keys(STATES) : Object.values(STATES))
    const fault = areValid || this.mustFail ? undefined : random.below(25)
    if (fault === 0 && rules) {
      values.name = `invalid ${values.name}`
      this.must('RecordInvalid')
    } else if (fault === 1 && hooks) {
      values.name = `fatal ${values.name}`
      this.must('HookFailure')
    } else if (fault === 2) {
      const held = new Set([...this.given].map(([{ id }, about]) => `${about.table} ${id}`))
      const taken = this.rows[table].find(({ id, name }) => name && !held.has(`${table} ${id}`))
      if (taken) {
        values.name = taken.name
        // The row that has the name may be deleted by the same step.
        this.may('RecordNotUnique')
      }
    }
    this.notes.push(JSON.stringify(values))
    return values
  }

  built(table) {
    return this.give(table, this.models[table].build(this.values(table)))
  }

  /** Members as records, ids or new records. Now and then one has no row that the tenant sees. */
  async members(table, { ids = true, built = true, most = 3 } = {}) {
    const { random } = this
    const members = []
    for (const row of this.few(this.shown(table), most)) {
      const form = random.below(10)
      if (form < 4 && ids) {
        this.notes.push(`id ${row.id}`)
        members.push(form ? row.id : `${row.id}`)
      } else members.push(form > 7 && built ? this.built(table) : await this.record(table, row))
    }
    if (ids && built && !this.mustFail && random.chance(0.06)) {
      const id = this.rows[table].find((row) => !isOwn(row, this.tenant))?.id ?? 99_999
      this.notes.push(`missing id ${id}`)
      members.push(id)
      this.must('RecordNotFound')
    }
    return members
  }
}
