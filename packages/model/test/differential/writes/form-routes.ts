// Writes by `nested` and `submit`. Each route also spells its change as plain calls, which must leave the same rows.
import { nested, submit } from 'joinery'
import { COLLECTIONS, clubFor, expectStored, idOf, loadedIn } from './expectations.ts'
import { ASSOCIATIONS, MODELS } from './models.ts'
import { isShown, isTime, membersOf, rowOf } from './rows.ts'

const ERRORS = { stale: 'StaleObjectError', taken: 'RecordNotUnique', not_found: 'RecordNotFound' }

/** Submits, and throws the first issue as the error that `update` has for it. */
export async function submitOrThrow(record, attributes) {
  const { value, issues } = await submit(record, attributes)
  if (!issues) return value
  const [{ code, message }] = issues
  const name = message.startsWith('cannot be removed') ? 'InvalidForeignKey' : (ERRORS[code] ?? 'RecordInvalid')
  throw Object.assign(new Error(JSON.stringify(issues)), { name })
}

/** The rows without what two routes need not agree on: the keys of new rows, exact times, and the gaps in a list. */
export function comparable({ rows: before, startedAt }, rows) {
  const keyIn = (table, id) => (id === null || rowOf(before, table, id) ? id : (rowOf(rows, table, id)?.name ?? 'new'))
  const plain = (table, row, column, value) => {
    if (isTime(column)) return value >= startedAt ? 'now' : value
    if (column === 'position' && value !== null && row.club_id !== null)
      return rows[table].filter((each) => each.club_id === row.club_id && each.position < value).length
    const subjects = row.subject_type === 'Tag' ? 'tags' : 'clubs'
    const parent = { id: table, club_id: 'clubs', parent_id: 'clubs', tag_id: 'tags', subject_id: subjects }[column]
    return parent ? keyIn(parent, value) : value
  }
  const text = (table, row) =>
    JSON.stringify(row, (column, value) => (column ? plain(table, row, column, value) : value))
  return Object.fromEntries(
    Object.keys(rows).map((table) => [table, rows[table].map((row) => text(table, row)).sort()]),
  )
}

/** Gives the traits of a route that saves `input` to a record, by `update` or by `submit`. */
function saving(step, record, input, plainly) {
  const isSubmit = step.random.chance(0.5)
  const about = step.given.get(record)
  if (about.isStale && 'name' in input) step.must('StaleObjectError')
  // An outdated record does not write a value that it believes to be stored already.
  const isComparable = [...step.given.values()].every(({ isFresh }) => isFresh)
  return {
    table: `${about.table} by ${isSubmit ? 'submit' : 'update'}`,
    isSubmit,
    saves: () => [record],
    plainly: isComparable ? plainly : undefined,
    run: async () => void (await (isSubmit ? submitOrThrow(record, input) : record.update(input))),
  }
}

/** A stored club or a new one, values for it, and a function that saves those to a copy of it. */
async function formOwner(step, name) {
  const isNew = step.random.chance(0.25)
  const type = isNew ? step.anyType('clubs') : {}
  const { clubs: Club } = step.models
  const club = isNew ? step.give('clubs', Club.build(type)) : await clubFor(step, name)
  const values = isNew || step.random.chance(0.5) ? step.values('clubs') : {}
  const saveCopy = async () => (isNew ? Club.build(type) : await Club.find(club.id)).update(values)
  return { club, values, saveCopy }
}

const withNestedNotes = ({ notes, ...row }) => ({ ...row, ...(notes && { notes: nested(notes) }) })

async function nestedRows(step) {
  const { random, models, options } = step
  const name = random.pick(COLLECTIONS)
  const { target, links } = ASSOCIATIONS[name]
  const { club, values, saveCopy } = await formOwner(step, name)
  if (!club) return
  const old = club.isNew ? [] : [...new Set(membersOf(step.rows, name, club.id, step.tenant))]
  const notes = () => target === 'tags' && random.chance(0.3) && { notes: [step.newValues('notes')] }
  const rows = step
    .few(old)
    .map((id) => (random.chance(0.35) ? { id, _destroy: true } : { id, ...step.values(target), ...notes() }))
  for (let count = random.below(3); count > 0; count--)
    rows.splice(random.below(rows.length + 1), 0, { ...step.newValues(target), ...notes() })
  // A member with two links is loaded twice, and its row is given to one of the two records.
  for (const { id } of rows) if (id && step.hasCopies(target, id)) step.writesThroughCopy(target, id)
  const stranger = step.rows[target].find(({ id }) => !old.includes(id))
  if (stranger && !step.mustFail && random.chance(0.1)) {
    rows.push({ id: stranger.id, count: -1 })
    step.must('RecordNotFound')
  }
  const replace = random.chance(0.3)
  step.notes.push(`${name} ${JSON.stringify({ rows, replace })}`)

  async function plainly() {
    const collection = (await saveCopy())[name]
    await collection.destroy(rows.filter((row) => row._destroy).map(idOf))
    if (replace) await collection.delete(old.filter((id) => !rows.some((row) => row.id === id)))
    const kept = []
    for (const { id, notes = [], ...attributes } of rows.filter((row) => !row._destroy)) {
      kept.push(await (id ? (await models[target].find(id)).update(attributes) : collection.create(attributes)))
      for (const note of notes) await kept.at(-1).notes.create(note)
    }
    if (replace && options[links].ordered) await collection.replace(kept)
  }

  const input = { ...values, [name]: nested(rows.map(withNestedNotes), { replace }) }
  return { ...saving(step, club, input, plainly), isEdit: true, lists: [name] }
}

export const FORM_ROUTES = {
  'nested rows': nestedRows,
  // Forms have more cases than other routes, so they come twice as often.
  'more nested rows': nestedRows,

  async 'nested row of a hasOne'(step) {
    const { club, values, saveCopy } = await formOwner(step, 'badge')
    if (!club) return
    const [id] = club.isNew ? [] : membersOf(step.rows, 'badge', club.id, step.tenant)
    const row = id && step.random.chance(0.3) ? { _destroy: true } : step.values('badges')
    step.notes.push(JSON.stringify(row))
    return saving(step, club, { ...values, badge: nested(row) }, async () => {
      const copy = await saveCopy()
      const badge = await copy.badge
      if (!badge) await step.models.badges.create({ ...row, club: copy })
      else await (row._destroy ? badge.destroy() : badge.update(row))
    })
  },

  async 'nested row of a belongsTo'(step) {
    const table = step.random.pick(['players', 'badges', 'seats'])
    const record = await step.anyRecord(table)
    if (!record || !step.given.get(record).isFresh) return
    const isThere = isShown(rowOf(step.rows, 'clubs', record.clubId), step.tenant)
    for (const club of loadedIn(record.club) ?? []) step.give('clubs', club)
    const [values, row] = [step.values(table), step.values('clubs')]
    step.notes.push(`${MODELS.clubs} ${record.clubId}`)
    return {
      ...saving(step, record, { ...values, club: nested(row) }, async () => {
        const copy = await step.models[table].find(record.id)
        const club = await (isThere ? (await copy.club).update(row) : step.models.clubs.create(row))
        await copy.update({ ...values, club })
      }),
      check: (rows) => expectStored(step, rows, 'clubs', record.clubId, { name: row.name }),
    }
  },
}
