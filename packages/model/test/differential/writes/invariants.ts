// What each plugin promises of any write, judged by the rows before and after it.
import { savedChanges } from 'joinery'
import { expect } from 'vitest'
import { ASSOCIATIONS, columnsOf, MODELS, STATES, subclassName } from './models.ts'
import { countersOf, countOf, isCounter, touchedBy } from './parents.ts'
import { asRow, isAhead, isOwn, isShown, linksOf, membersOf, rowOf } from './rows.ts'

const FOREIGN_KEYS = ['club_id', 'parent_id', 'subject_type', 'subject_id']

/** Calls `check` for each row that was or is in a table with that option. `old` or `row` may be undefined. */
function eachRow({ options, rows: before }, after, option, check) {
  for (const table of Object.keys(MODELS).filter((each) => !option || options[each][option])) {
    for (const id of new Set([...before[table], ...after[table]].map((row) => row.id)))
      check({ table, id, old: rowOf(before, table, id), row: rowOf(after, table, id), about: `${table} ${id}` })
  }
}

const differIn = (old, row, ...ignored) =>
  Object.keys(row).some(
    (column) =>
      !['lock_version', 'updated_at', ...ignored].includes(column) && !isCounter(column) && old[column] !== row[column],
  )

const isTouched = ({ touches }, table, id) => touches?.[0] === table && touches[1].includes(id)

const mayBeTouched = ({ mayTouch }, table, id) => isTouched({ touches: mayTouch }, table, id)

/** The parents whose time a step must set, and those whose time it may set. */
function touchedParents(step, route, after) {
  const [surely, perhaps] = [[], []]
  eachRow(step, after, undefined, ({ table, id, old, row }) => {
    const versions = [old, row].filter(Boolean).map((each) => [table, each])
    const isChanged = !old || !row || differIn(old, row, 'position')
    if (isChanged) surely.push(...versions)
    if (
      isChanged ||
      isTouched(route, table, id) ||
      mayBeTouched(route, table, id) ||
      (differIn(old, row) && !route.movesIn)
    )
      perhaps.push(...versions)
  })
  const versionsOf = (table, id) => [step.rows, after].flatMap((rows) => rowOf(rows, table, id) ?? [])
  return { must: touchedBy(step.options, surely, versionsOf), may: touchedBy(step.options, perhaps, versionsOf) }
}

/** A row without the columns that writes of other rows keep up. */
const ownColumns = (row) =>
  row && Object.fromEntries(Object.entries(row).filter(([column]) => !isCounter(column) && column !== 'updated_at'))

export const INVARIANTS = {
  counters({ options }, _, after) {
    for (const table of Object.keys(MODELS)) {
      for (const counter of countersOf(options, table)) {
        const each = (read) => Object.fromEntries(after[table].map((row) => [row.id, read(row)]))
        expect(
          each((row) => row[counter.column] ?? 0),
          `${table}.${counter.column}`,
        ).toEqual(each(({ id }) => countOf(counter, after, id)))
      }
    }
  },

  inheritance(step, { changesType }, after) {
    eachRow(step, after, 'inheritance', ({ table, old, row, about }) => {
      if (row)
        expect(old && !changesType ? [old.type] : [null, subclassName(table)], `the type of ${about}`).toContain(
          row.type,
        )
    })
  },

  normalize(step, _, after) {
    eachRow(step, after, 'normalize', ({ row }) => row?.name && expect(row.name).toBe(row.name.trim()))
  },

  savedChanges({ options, rows, given, tenant }, { saves = () => [], lists = [] }, after) {
    for (const record of saves()) {
      const { table, isFresh } = given.get(record)
      const [old, row] = [rows, after].map((from) => rowOf(from, table, record.id))
      if (!isFresh || !row) continue
      // The writes of other rows may change these after the save.
      const isTouchable = Object.values(options).some(({ touches }) => touches.length > 0)
      const columns = Object.entries(columnsOf(options, table)).filter(
        ([, column]) => !isCounter(column) && !(isTouchable && column === 'updated_at'),
      )
      const changes = savedChanges(record)
      const [told, real] = [{}, {}]
      for (const [property, column] of columns) {
        told[property] = changes[property]?.map((value) => asRow(options, table, { [property]: value })[column])
        if ((old?.[column] ?? null) !== row[column]) real[property] = [old?.[column] ?? null, row[column]]
      }
      for (const name of lists) {
        const [before, now] = [rows, after].map((from) => membersOf(from, name, record.id, tenant))
        const only = (ids, others) => [...new Set(ids)].filter((id) => !others.includes(id)).sort((a, b) => a - b)
        const change = { added: only(now, before), removed: only(before, now) }
        told[name] = changes[name]
        if (change.added.length + change.removed.length > 0) real[name] = change
      }
      expect(told, `savedChanges of ${table} ${record.id}`).toEqual(real)
    }
  },

  tenants(step, { movesIn }, after) {
    eachRow(step, after, 'tenants', ({ table, old, row, about }) => {
      // A member that holds its own position is moved past other tenants' members, whose numbers then change.
      const kept = table === movesIn && old && row ? { ...row, position: old.position } : row
      if (old && !isOwn(old, step.tenant))
        expect(ownColumns(kept), `another tenant's ${about}`).toEqual(ownColumns(old))
      else if (row) expect(row.tenant, `the tenant of ${about}`).toBe(step.tenant)
    })
  },

  'hidden links'({ rows, tenant }, { isEdit }, after) {
    const isHidden = (link) =>
      !isShown(rowOf(rows, 'tags', link.tag_id) ?? {}, tenant) ||
      !isShown(rowOf(rows, 'clubs', link.club_id) ?? {}, tenant)
    const hidden = (from, table) =>
      from[table].filter(isHidden).map((link) => [link.club_id, link.tag_id, link.deleted_at])
    if (isEdit)
      for (const table of ['seats', 'clubs_tags']) expect(hidden(after, table), table).toEqual(hidden(rows, table))
  },

  'soft deletion'(step, { isPurge }, after) {
    eachRow(step, after, 'soft', ({ old, row, about }) => {
      if (old && !(isPurge && old.deleted_at)) expect(row, `${about} vanished`).toBeDefined()
      if (old?.deleted_at && row?.deleted_at) expect(row.deleted_at, `${about} was deleted again`).toBe(old.deleted_at)
    })
  },

  // A row that only changes its place in a list may keep its version.
  versions(step, route, after) {
    eachRow(step, after, 'locking', ({ table, id, old, row, about }) => {
      if (!row) return
      const raised = row.lock_version - (old?.lock_version ?? 0)
      const isChanged = old && (differIn(old, row, 'position') || isTouched(route, table, id))
      const allowed = isChanged ? [1] : old && (differIn(old, row) || mayBeTouched(route, table, id)) ? [0, 1] : [0]
      expect(allowed, `the rise in the version of ${about}`).toContain(raised)
    })
  },

  timestamps(step, route, after) {
    const { must, may } = touchedParents(step, route, after)
    eachRow(step, after, 'timestamps', ({ table, id, old, row, about }) => {
      if (!row) return
      if (!old)
        return expect(Math.min(row.created_at, row.updated_at), `the times of ${about}`).toBeGreaterThanOrEqual(
          step.startedAt,
        )
      expect(row.created_at, `created_at of ${about}`).toBe(old.created_at)
      // A statement for many rows, as in updateAll or an unlinking, need not set it.
      const isSaved = !route.isBulk && differIn(old, row, 'position', 'deleted_at', ...FOREIGN_KEYS)
      if (isSaved || isTouched(route, table, id) || must.has(about))
        expect(row.updated_at, `updated_at of ${about}`).toBeGreaterThanOrEqual(step.startedAt)
      else if ((route.keepsTimes || !(differIn(old, row) || mayBeTouched(route, table, id))) && !may.has(about))
        expect(row.updated_at, `updated_at of ${about}`).toBe(old.updated_at)
    })
  },

  enums(step, _, after) {
    eachRow(step, after, 'enums', ({ row }) => row && expect(Object.values(STATES)).toContain(row.state))
  },

  lists({ options, rows }, { isBulk }, after) {
    for (const [name, { links }] of Object.entries(ASSOCIATIONS).filter(([, each]) => options[each.links].ordered)) {
      for (const { id } of after.clubs) {
        for (const tenant of [1, 2]) {
          const positions = linksOf(after, name, id, tenant).flatMap(({ position }) => position ?? [])
          expect(positions, `a tie in the ${name} of club ${id}`).toEqual([...new Set(positions)])
        }
        const unplaced = (from) => from[links].filter((link) => link.club_id === id && link.position === null).length
        if (!isBulk)
          expect(unplaced(after), `${name} of club ${id} with no position`).toBeLessThanOrEqual(unplaced(rows))
      }
    }
  },

  hooks(step, { isBulk }, after) {
    eachRow(step, after, 'hooks', ({ table, old, row, about }) => {
      const times = (hook) => step.heard.filter((event) => event === `${hook} ${about}`).length
      const hasHooks = !step.options[table].hooksOnSubclass || Boolean((row ?? old).type)
      expect(times('afterCreate'), `afterCreate of ${about}`).toBe(hasHooks && !old && !isBulk ? 1 : 0)
      const hasRun = ['afterCreate', 'afterUpdate', 'afterDestroy'].some(times)
      if (!hasHooks) expect(hasRun, `a subclass's hook ran for ${about}`).toBe(false)
      else if (old && row && !isBulk && old.name !== row.name)
        expect(times('afterUpdate'), `afterUpdate of ${about}`).toBe(1)
      if (hasRun) expect(times('afterCommit'), `afterCommit of ${about}`).toBeGreaterThan(0)
      if (times('afterDestroy')) expect(row && !row.deleted_at, `${about} is live after its afterDestroy`).toBeFalsy()
    })
  },

  callbacks({ options, rows, tenant, heard }, { isEdit }, after) {
    for (const [name] of Object.entries(ASSOCIATIONS).filter(([, each]) => options[each.links].callbacks)) {
      for (const { id } of after.clubs.filter((club) => isShown(club, tenant))) {
        const told = (event) =>
          heard.filter((each) => each.startsWith(`${event} ${name} ${id} `)).map((each) => Number(each.split(' ')[3]))
        const [old, now] = [rows, after].map((from) => (isEdit ? membersOf(from, name, id, tenant) : []))
        // A pair may have several links. Only a member's coming and going is compared.
        const [added, removed] = [told('afterAdd'), told('afterRemove')]
        const count = (list, member) => list.filter((each) => each === member).length
        for (const member of new Set([...old, ...now, ...added, ...removed])) {
          if (count(old, member) > 1) continue
          expect(
            [count(added, member), count(removed, member)],
            `callbacks of club ${id} for ${member} in ${name}`,
          ).toEqual([
            Math.max(0, count(now, member) - count(old, member)),
            Math.max(0, count(old, member) - count(now, member)),
          ])
        }
      }
    }
  },
}

/**
 * A record that agreed with its row still does, and one that was stale still cannot be saved. Even an outdated one has
 * the counts that the step changed.
 */
export async function checkRecords({ given, options, models, rows, unfollowed }, after) {
  for (const [record, { table, isFresh, isStale }] of given) {
    const [row, about] = [rowOf(after, table, record.id), `${table} ${record.id} in hand`]
    if (!row) continue
    expect(record.constructor, `the class of ${about}`).toBe(models[record.type ?? table])
    const isFollowed = !unfollowed.has(`${table} ${record.id}`)
    const compared = (values) => (isFollowed ? values : ownColumns(values))
    if (isFresh)
      expect([compared(asRow(options, table, record.toJSON())), record.changes], about).toEqual([compared(row), {}])
    for (const { property, column } of isFollowed ? countersOf(options, table) : []) {
      if ((rowOf(rows, table, record.id)?.[column] ?? 0) !== (row[column] ?? 0))
        expect(record[property], `${property} of ${about}`).toBe(row[column])
    }
    if (!isStale || record.isDestroyed || !isAhead(row, record)) continue
    const { count } = record
    await expect(record.update({ count: -1 }), `stale ${about}`).rejects.toMatchObject({ name: 'StaleObjectError' })
    record.count = count
  }
}

/** After a failure or a rollback, a record is as it was, apart from values that were assigned and are unsaved changes. */
export function checkRecordsPutBack({ given, options }) {
  for (const [record, { table, values, wasNew, wasDestroyed, isResult }] of given) {
    if (isResult) continue
    const about = `${table} ${record.id} in hand`
    expect([record.isNew, record.isDestroyed], about).toEqual([wasNew, wasDestroyed])
    const saved = Object.fromEntries(Object.entries(record.changes).map(([property, [old]]) => [property, old]))
    if (wasNew) expect(record.id, about).toBeUndefined()
    else expect(asRow(options, table, { ...record.toJSON(), ...saved }), about).toEqual(values)
  }
}
