import { MODELS, Money, STATES, subclassName } from './models.ts'
import { asRow, isAhead, isOwn, isShown, rowOf } from './rows.ts'

/** One step's arguments. It picks them, and notes the records that it gave and the errors that they may cause. */
export class Step {
  /** For each record, its table, and how it stood to its row before the step. */
  given = new Map()
  /** The rows, as `table id`, that are also written where their records are not in hand. Those need not show the counts. */
  unfollowed = new Set()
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

  /** Any table that has the option. It is undefined if there is none. */
  tableWith(option) {
    return this.random.pick(Object.keys(MODELS).filter((table) => this.options[table][option]))
  }

  /** The table's model, or its subclass. */
  model(table) {
    const isSpecial = this.options[table].inheritance && this.random.chance(0.4)
    if (isSpecial) this.notes.push(subclassName(table))
    return this.models[isSpecial ? subclassName(table) : table]
  }

  /** A name as a user might type it. */
  typed(table, name) {
    return this.options[table].normalize && name && this.random.chance(0.6) ? ` ${name} ` : name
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
    const isStale = !record.isNew && isAhead(row, record)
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

  /** The row is written through one of its records, so any others are left behind. */
  writesThroughCopy(table, id) {
    this.unfollowed.add(`${table} ${id}`)
    for (const [record, about] of this.given) if (about.table === table && record.id === id) about.isFresh = false
  }

  /** Whether the step was given more than one record of the row. */
  hasCopies(table, id) {
    return [...this.given].filter(([record, about]) => about.table === table && record.id === id).length > 1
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
    const { enums, rules, hooks, hooksOnSubclass, money } = this.options[table]
    const values = { name: `n${this.number}.${this.#names++}` }
    if (random.chance(0.5)) values.count = 10 + this.number
    if (random.chance(0.5)) values.state = random.pick(enums ? Object.keys(STATES) : Object.values(STATES))
    if (money && random.chance(0.5)) values.price = random.pick([null, new Money(0), new Money(this.number)])
    const fault = areValid || this.mustFail ? undefined : random.below(25)
    if (fault === 0 && rules) {
      values.name = `invalid ${values.name}`
      this.must('RecordInvalid')
    } else if (fault === 1 && hooks && !hooksOnSubclass) {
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
    values.name = this.typed(table, values.name)
    this.notes.push(JSON.stringify(values))
    return values
  }

  /** Values for a new row, which may name a subclass. */
  newValues(table, areValid = false) {
    return { ...this.values(table, areValid), ...this.anyType(table) }
  }

  anyType(table) {
    return this.model(table) === this.models[table] ? {} : { type: subclassName(table) }
  }

  built(table) {
    return this.give(table, this.model(table).build(this.values(table)))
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
