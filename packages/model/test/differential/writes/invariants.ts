// What each plugin promises of any write, judged by the rows before and after it.
import { expect } from 'vitest'
import { ASSOCIATIONS, MODELS, STATES } from './models.ts'
import { asRow, isOwn, isShown, linksOf, membersOf, rowOf } from './rows.ts'

/** Calls `check` for each row that was or is in a table with that option. `old` or `row` may be undefined. */
function eachRow({ options, rows: before }, after, option, check) {
  for (const table of Object.keys(MODELS).filter((each) => !option || options[each][option])) {
    for (const id of new Set([...before[table], ...after[table]].map((row) => row.id)))
      check({ table, id, old: rowOf(before, table, id), row: rowOf(after, table, id), about: `${table} ${id}` })
  }
}

const differIn = (old, row, ...ignored) =>
  Object.keys(row).some(
    (column) => !['lock_version', 'updated_at', ...ignored].includes(column) && old[column] !== row[column],
  )

const isTouched = ({ touches }, table, id) => touches?.[0] === table && touches[1].includes(id)

const mayBeTouched = ({ mayTouch }, table, id) => isTouched({ touches: mayTouch }, table, id)

export const INVARIANTS = {
  tenants(step, { movesIn }, after) {
    eachRow(step, after, 'tenants', ({ table, old, row, about }) => {
      // A member that holds its own position is moved past other tenants' members, whose numbers then change.
      const kept = table === movesIn && old && row ? { ...row, position: old.position } : row
      if (old && !isOwn(old, step.tenant)) expect(kept, `another tenant's ${about}`).toEqual(old)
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
    eachRow(step, after, 'timestamps', ({ table, id, old, row, about }) => {
      if (!row) return
      if (!old)
        return expect(Math.min(row.created_at, row.updated_at), `the times of ${about}`).toBeGreaterThanOrEqual(
          step.startedAt,
        )
      expect(row.created_at, `created_at of ${about}`).toBe(old.created_at)
      // A statement for many rows, as in updateAll or an unlinking, need not set it.
      const isSaved = !route.isBulk && differIn(old, row, 'position', 'club_id', 'deleted_at')
      if (isSaved || isTouched(route, table, id))
        expect(row.updated_at, `updated_at of ${about}`).toBeGreaterThanOrEqual(step.startedAt)
      else if (!differIn(old, row) && !mayBeTouched(route, table, id))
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
    eachRow(step, after, 'hooks', ({ old, row, about }) => {
      const times = (hook) => step.heard.filter((event) => event === `${hook} ${about}`).length
      expect(times('afterCreate'), `afterCreate of ${about}`).toBe(!old && !isBulk ? 1 : 0)
      const hasRun = ['afterCreate', 'afterUpdate', 'afterDestroy'].some(times)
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

/** A record that agreed with its row still does, and one that was stale still cannot be saved. */
export async function checkRecords({ given, options }, after) {
  for (const [record, { table, isFresh, isStale }] of given) {
    const [row, about] = [rowOf(after, table, record.id), `${table} ${record.id} in hand`]
    if (!row) continue
    if (isFresh) expect([asRow(options, table, record.toJSON()), record.changes], about).toEqual([row, {}])
    if (!isStale || record.isDestroyed) continue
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
