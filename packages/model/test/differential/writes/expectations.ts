// What several routes share: ways to pick their arguments, and to check their rows.
import { expect } from 'vitest'
import { ASSOCIATIONS, MODELS } from './models.ts'
import { asRow, isShown, membersOf, rowOf } from './rows.ts'

export const COLLECTIONS = ['players', 'guests', 'tags', 'notes']

export const idOf = (member) => Number(member.id ?? member)
export const asSet = (ids) => [...new Set(ids)].sort((a, b) => a - b)

export function expectMembers(step, rows, name, club, expected, isInOrder = true) {
  const members = membersOf(rows, name, club.id, step.tenant)
  const hasOrder =
    isInOrder && step.options[ASSOCIATIONS[name].links].ordered && asSet(members).length === members.length
  expect(hasOrder ? members : asSet(members), `the ${name}`).toEqual(
    hasOrder ? [...new Set(expected)] : asSet(expected),
  )
}

export const expectStored = (step, rows, table, id, values) =>
  expect(rowOf(rows, table, id), `${table} ${id}`).toMatchObject(asRow(step.options, table, values))

/** The records that a collection or a reference has loaded, or else undefined. */
export function loadedIn(association) {
  if ('isLoaded' in association) return association.isLoaded ? association.records : undefined
  try {
    return [association.record].filter(Boolean)
  } catch {
    return undefined
  }
}

/** A club to edit. The members that it has loaded are in hand too, and `names` are those that the step must keep up. */
export async function clubFor(step, ...names) {
  const club = await step.anyRecord('clubs')
  if (!club) return undefined
  for (const [name, table] of Object.entries({
    players: 'players',
    badge: 'badges',
    seats: 'seats',
    guests: 'tags',
    tags: 'tags',
    notes: 'notes',
    children: 'clubs',
  })) {
    const isChecked = names.includes(name) || (name === 'seats' && names.includes('guests'))
    if (isChecked && step.random.chance(0.4)) await club[name]
    const loaded = loadedIn(club[name])
    if (!loaded) continue
    for (const member of loaded) step.give(table, member, isChecked && name !== 'children')
    step.notes.push(`${name} loaded`)
  }
  return club
}

/** Gives `run` and `check` for a call that makes or finds one record for each of `list`. */
export function creating(step, table, list, call) {
  let records
  return {
    // A row that is asked for twice may be found the second time.
    saves: () => records.filter(({ id }, at) => !rowOf(step.rows, table, id) && records.map(idOf).indexOf(id) === at),
    async run() {
      records = [await call(step.models[table])].flat()
      for (const record of records) step.given.set(record, { table, isFresh: true, isResult: true })
      return records.map(idOf)
    },
    check(rows) {
      expect(records).toHaveLength(list.length)
      for (const [at, { id }] of records.entries()) expectStored(step, rows, table, id, withKeys(list[at]))
    },
  }
}

export const withKeys = ({ club, tag, parent, subject, ...values }) => ({
  ...values,
  ...(club && { clubId: club.id }),
  ...(tag && { tagId: tag.id }),
  ...(parent !== undefined && { parentId: parent?.id ?? null }),
  ...(subject && { subjectType: 'clubs' in subject ? MODELS.tags : MODELS.clubs, subjectId: subject.id }),
})

/** Some ids of any tenant, deleted or not, and those of them that a query reaches. */
export function someRows(step, table, { among = step.rows[table], isVisible = isShown } = {}) {
  const picked = step.few(among, 2)
  step.notes.push(`ids ${picked.map(idOf)}`)
  const Class = step.model(table)
  const isReached = (row) => isVisible(row, step.tenant) && (Class === step.models[table] || row.type)
  return [Class.where({ id: picked.map(idOf) }), picked.filter(isReached).map(idOf)]
}

/** The key of any parent that has a row, even a hidden one, or NULL. */
export function anyParent({ random, rows }, table) {
  const parent = ['notes', 'seats'].includes(table) ? random.pick(['clubs', 'tags']) : 'clubs'
  const id = random.pick([...rows[parent].map(idOf), null])
  if (table === 'notes') return { subjectType: id && MODELS[parent], subjectId: id }
  return { [table === 'clubs' ? 'parentId' : parent === 'tags' ? 'tagId' : 'clubId']: id }
}
