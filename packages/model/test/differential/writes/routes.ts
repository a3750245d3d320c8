// Every way to write. A route picks its arguments and gives `run`, or nothing where it has no row to work on.
// It may also give `check`, which is what must hold of the rows after a success, and these traits:
//   isBulk      It runs no hooks and gives no positions.
//   isEdit      It changes links through a collection, so the callbacks tell of them.
//   isPurge     It may delete soft-deleted rows for good.
//   touches     The rows whose version it raises even if nothing else changes, as a table and ids.
//   mayTouch    The rows that it may write though they are as they should be, in the same form.
//   needsReload If it fails, its records hold something that `changes` does not show and that a later save would write.
import { increment } from 'joinery'
import { expect } from 'vitest'
import { ASSOCIATIONS } from './models.ts'
import { asRow, isOwn, isShown, membersOf, rowOf } from './rows.ts'

const COLLECTIONS = ['players', 'guests', 'tags']

const idOf = (member) => Number(member.id ?? member)
const asSet = (ids) => [...new Set(ids)].sort((a, b) => a - b)

function expectMembers(step, rows, name, club, expected, isInOrder = true) {
  const members = membersOf(rows, name, club.id, step.tenant)
  const hasOrder =
    isInOrder && step.options[ASSOCIATIONS[name].links].ordered && asSet(members).length === members.length
  expect(hasOrder ? members : asSet(members), `the ${name}`).toEqual(
    hasOrder ? [...new Set(expected)] : asSet(expected),
  )
}

const expectStored = (step, rows, table, id, values) =>
  expect(rowOf(rows, table, id), `${table} ${id}`).toMatchObject(asRow(step.options, table, values))

/** A club to edit. The members that it has loaded are in hand too, and `names` are those that the step must keep up. */
async function clubFor(step, ...names) {
  const club = await step.anyRecord('clubs')
  if (!club) return undefined
  for (const [name, table] of Object.entries({
    players: 'players',
    badge: 'badges',
    seats: 'seats',
    guests: 'tags',
    tags: 'tags',
  })) {
    const isChecked = names.includes(name) || (name === 'seats' && names.includes('guests'))
    if (isChecked && step.random.chance(0.4)) await club[name]
    if (!club[name].isLoaded) continue
    const loaded = name === 'badge' ? [club.badge.record].filter(Boolean) : club[name].records
    for (const member of loaded) step.give(table, member, isChecked)
    step.notes.push(`${name} loaded`)
  }
  return club
}

/** Values for a row, with its parents as records, keys or new records. */
async function valuesWithParents(step, table) {
  const values = step.values(table)
  const parents = { players: ['club'], badges: ['club'], seats: ['club', 'tag'] }[table] ?? []
  for (const parent of parents.filter(() => table === 'seats' || step.random.chance(0.6))) {
    const [member] = await step.members(`${parent}s`, { built: step.random.chance(0.5), ids: false, most: 1 })
    if (member?.id && step.random.chance(0.5)) values[`${parent}Id`] = member.id
    else if (member) values[parent] = member
  }
  if (step.options[table].ordered && step.random.chance(0.15))
    values.position = 1000 * step.number + 50 * step.notes.length
  return values
}

const withKeys = ({ club, tag, ...values }) => ({
  ...values,
  ...(club && { clubId: club.id }),
  ...(tag && { tagId: tag.id }),
})

async function listsFor(step, names) {
  const lists = {}
  for (const name of names) lists[name] = await step.members(ASSOCIATIONS[name].target)
  step.notes.push(`for ${names}`)
  return lists
}

function expectLists(step, rows, club, lists) {
  for (const [name, members] of Object.entries(lists)) expectMembers(step, rows, name, club, members.map(idOf))
}

/** Gives `run` and `check` for a call that makes or finds one record for each of `list`. */
function creating(step, table, list, call) {
  let records
  return {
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

/** Rows to find by name, of which some exist. */
function wanted(step, table, most) {
  const existing = step.shown(table).filter(({ name }) => name)
  const names = step
    .few([...existing.slice(0, 2), {}, {}, {}], most)
    .map(({ name }) => name ?? step.values(table, true).name)
  return names.map((name) => ({ name }))
}

const RECORD_ROUTES = {
  async create(step) {
    const table = step.table()
    const values = await valuesWithParents(step, table)
    const save = step.random.pick([(Class) => Class.create(values), (Class) => Class.build(values).save()])
    return { table, ...creating(step, table, [values], save) }
  },

  async 'create with members'(step) {
    const [values, lists] = [step.values('clubs'), await listsFor(step, step.few(COLLECTIONS))]
    const { run } = creating(step, 'clubs', [values], (Club) => Club.create({ ...values, ...lists }))
    return { isEdit: true, run, check: (rows, [id]) => expectLists(step, rows, { id }, lists) }
  },

  async 'create with new players and stored tags'(step) {
    const values = step.values('clubs')
    const lists = {
      players: [step.built('players'), step.built('players')],
      tags: await step.members('tags', { built: false }),
    }
    const { run } = creating(step, 'clubs', [values], (Club) => Club.create({ ...values, ...lists }))
    return { isEdit: true, run, check: (rows, [id]) => expectLists(step, rows, { id }, lists) }
  },

  async createAll(step) {
    const table = step.table()
    const list = []
    for (let count = 2 + step.random.below(2); count > 0; count--) list.push(await valuesWithParents(step, table))
    return { table, ...creating(step, table, list, (Class) => Class.createAll(list)) }
  },

  findOrCreateBy(step) {
    const table = step.table('seats')
    const list = wanted(step, table, 1)
    return { table, ...creating(step, table, list, (Class) => Class.findOrCreateBy(list[0])) }
  },

  findOrCreateAll(step) {
    const table = step.table('seats')
    const list = wanted(step, table, 4)
    list.push(list[0])
    return { table, ...creating(step, table, list, (Class) => Class.findOrCreateAll(list)) }
  },

  async update(step) {
    const table = step.table()
    const record = await step.anyRecord(table)
    if (!record) return
    const values = await valuesWithParents(step, table)
    const { isFresh, isStale } = step.given.get(record)
    if (isStale) step.must('StaleObjectError')
    const bySave = step.random.chance(0.4)
    return {
      async run() {
        if (bySave) record.assign(values)
        await (bySave ? record.save() : record.update(values))
      },
      // An outdated record does not write a value that it believes to be stored already.
      check: (rows) => expectStored(step, rows, table, record.id, isFresh ? withKeys(values) : {}),
    }
  },

  async increment(step) {
    const table = step.table()
    const record = await step.anyRecord(table)
    if (!record) return
    const values = step.random.chance(0.4) ? { name: step.values(table).name } : {}
    if (step.given.get(record).isStale) step.must('StaleObjectError')
    const count = rowOf(step.rows, table, record.id).count + 3
    return {
      run: async () => (await record.update({ ...values, count: increment(3) })).count,
      check(rows, result) {
        expectStored(step, rows, table, record.id, { count })
        expect(result).toBe(count)
      },
    }
  },

  async 'update with members'(step) {
    const names = step.few(COLLECTIONS, 2)
    const club = await clubFor(step, ...names)
    if (!club) return
    const isForm = step.options.clubs.locking && step.random.chance(0.5)
    const values = {
      ...(step.random.chance(0.5) && step.values('clubs')),
      ...(isForm && { lockVersion: club.lockVersion }),
    }
    const lists = await listsFor(step, names)
    if (isForm) step.notes.push('with its version')
    if (isForm && step.given.get(club).isStale) step.must('StaleObjectError')
    return {
      isEdit: true,
      touches: isForm ? ['clubs', [club.id]] : undefined,
      // After a rollback the version is still assigned, and the next save would raise it.
      needsReload: isForm,
      run: async () => void (await club.update({ ...values, ...lists })),
      check: (rows) => expectLists(step, rows, club, lists),
    }
  },

  async destroy(step) {
    const table = step.table()
    const record = await (table === 'clubs' ? clubFor(step, 'players', 'badge', 'seats') : step.anyRecord(table))
    if (!record) return
    if (table === 'clubs' || table === 'tags') step.may('InvalidForeignKey')
    if (step.given.get(record).isStale) step.must('StaleObjectError')
    return {
      run: async () => void (await record.destroy()),
      check: (rows) => expectGone(step, rows, table, [record.id], true),
    }
  },

  async restore(step) {
    const table = step.random.pick(Object.keys(step.models).filter((each) => step.options[each].soft))
    const row =
      table && step.random.pick(step.rows[table].filter((each) => each.deleted_at && isOwn(each, step.tenant)))
    if (!row) return
    const record = await step.record(table, row)
    return {
      run: async () => void (await record.update({ deletedAt: null })),
      check: (rows) => expectStored(step, rows, table, row.id, { deletedAt: null }),
    }
  },
}

/** The rows are deleted. Where a club was destroyed, so are its dependents, unless they wait for the purge. */
function expectGone(step, rows, table, ids, withDependents) {
  const { options, tenant } = step
  expect(
    ids.filter((id) => isShown(rowOf(rows, table, id), tenant)),
    'rows that stayed',
  ).toEqual([])
  if (table !== 'clubs' || !withDependents) return
  for (const child of ['players', 'badges', 'seats']) {
    if (!['destroy', 'deleteAll'].includes(options[child].dependent)) continue
    const pointing = (from) => from[child].filter((row) => ids.includes(row.club_id) && isShown(row, tenant))
    expect(pointing(rows), `dependent ${child}`).toEqual(
      options.clubs.soft && !options[child].soft ? pointing(step.rows) : [],
    )
  }
}

/** Some ids of any tenant, deleted or not, and those of them that a query reaches. */
function someRows(step, table) {
  const picked = step.few(step.rows[table], 2)
  step.notes.push(`ids ${picked.map(idOf)}`)
  return [
    step.models[table].where({ id: picked.map(idOf) }),
    picked.filter((row) => isShown(row, step.tenant)).map(idOf),
  ]
}

const deletingAll = (method) => (step) => {
  const table = step.table()
  const [relation, ids] = someRows(step, table)
  if (table === 'clubs' || table === 'tags') step.may('InvalidForeignKey')
  return {
    table,
    isBulk: method === 'deleteAll',
    run: async () => {
      const result = await relation.order('id')[method]()
      return result.length ?? result
    },
    check(rows, count) {
      expect(count).toBe(ids.length)
      expectGone(step, rows, table, ids, method === 'destroyAll')
    },
  }
}

const BULK_ROUTES = {
  insertAll(step) {
    const table = step.table('seats')
    const club = table === 'players' && step.random.pick(step.shown('clubs'))
    const list = [0, 1].map(() => ({ ...step.values(table, true), ...(club && { clubId: club.id }) }))
    return {
      table,
      isBulk: true,
      run: () => step.models[table].insertAll(list),
      check: (rows) =>
        expect(rows[table].slice(step.rows[table].length)).toMatchObject(
          list.map((row) => asRow(step.options, table, row)),
        ),
    }
  },

  upsertAll(step) {
    const table = step.table('seats')
    const matched = step.few(step.rows[table], 2)
    const list = [...matched, step.values(table, true)].map(({ name }) => ({ name, count: 10 + step.number }))
    if (matched.some((row) => !isOwn(row, step.tenant))) step.must('RecordNotUnique')
    return {
      table,
      isBulk: true,
      touches: [table, matched.map(idOf)],
      run: () => step.models[table].upsertAll(list, { uniqueBy: 'name' }),
      check(rows) {
        for (const row of list) expect(rows[table]).toContainEqual(expect.objectContaining(row))
      },
    }
  },

  updateAll(step) {
    const table = step.table()
    const [relation, ids] = someRows(step, table)
    return {
      table,
      isBulk: true,
      run: () => relation.updateAll({ count: increment(2) }),
      check: (rows) =>
        expect(rows[table].map(({ count, updated_at }) => [count, updated_at])).toEqual(
          step.rows[table].map(({ id, count, updated_at }) => [count + (ids.includes(id) ? 2 : 0), updated_at]),
        ),
    }
  },

  deleteAll: deletingAll('deleteAll'),
  destroyAll: deletingAll('destroyAll'),

  purge(step) {
    const table = step.random.pick(Object.keys(step.models).filter((each) => step.options[each].soft))
    if (!table) return
    if (table === 'clubs' || table === 'tags') step.may('InvalidForeignKey')
    const staying = step.rows[table].filter((row) => !row.deleted_at || !isOwn(row, step.tenant))
    return {
      table,
      isPurge: true,
      run: async () => asSet((await step.models[table].all().purge()).map(idOf)),
      check: (rows) => expect(rows[table]).toEqual(staying),
    }
  },
}

const without = (old, ids) => old.filter((id) => !ids.includes(id))

/** For each edit of a collection: the forms that its arguments take, and the members that it leaves. */
const EDITS = {
  push: [{ ids: false }, (old, ids) => [...old, ...ids]],
  add: [{}, (old, ids) => [...old, ...ids]],
  replace: [{}, (_, ids) => ids],
  delete: [{ built: false }, without],
  destroy: [{ built: false }, without],
  clear: [undefined, () => []],
}

function mayRepeatLink(step, name, method) {
  if (method === 'push' && name === 'tags' && step.options.clubs_tags.uniquePairs) step.may('RecordNotUnique')
}

const editing = (method) => async (step) => {
  const name = step.random.pick(COLLECTIONS)
  const club = await clubFor(step, name)
  if (!club) return
  const [forms, result] = EDITS[method]
  const members = forms ? await step.members(ASSOCIATIONS[name].target, forms) : []
  const old = membersOf(step.rows, name, club.id, step.tenant)
  if (members.some((member) => old.includes(idOf(member)))) mayRepeatLink(step, name, method)
  // No place is promised to a member that is pushed again, or to a deleted link that is restored.
  const isInOrder =
    method === 'push'
      ? !members.some(({ id }) => old.includes(id))
      : !(method === 'add' && name === 'guests' && step.options.seats.soft)
  return {
    table: name,
    isEdit: true,
    // A push reads nothing, so it cannot know that a member is there already.
    mayTouch: method === 'push' ? [name, old] : undefined,
    run: async () => void (await (forms ? club[name][method](members) : club[name].clear())),
    check: (rows) => expectMembers(step, rows, name, club, result(old, members.map(idOf)), isInOrder),
  }
}

const COLLECTION_ROUTES = {
  ...Object.fromEntries(Object.keys(EDITS).map((method) => [`collection ${method}`, editing(method)])),

  async 'edit from the other end'(step) {
    const [name, method] = [step.random.pick(['guests', 'tags']), step.random.pick(Object.keys(EDITS))]
    const tag = await step.anyRecord('tags')
    if (!tag) return
    const [forms, result] = EDITS[method]
    const clubs = forms ? await step.members('clubs', forms) : []
    const holding = (rows) =>
      rows.clubs
        .filter((club) => isShown(club, step.tenant) && membersOf(rows, name, club.id, step.tenant).includes(tag.id))
        .map(idOf)
    if (clubs.some((club) => holding(step.rows).includes(idOf(club)))) mayRepeatLink(step, name, method)
    const collection = tag[ASSOCIATIONS[name].inverse]
    return {
      table: `${name} by ${method}`,
      isEdit: true,
      run: async () => void (await (forms ? collection[method](clubs) : collection.clear())),
      check: (rows) => expect(holding(rows)).toEqual(asSet(result(holding(step.rows), clubs.map(idOf)))),
    }
  },

  async 'collection create'(step) {
    const name = step.random.pick(COLLECTIONS)
    const club = await clubFor(step, name)
    if (!club) return
    const { target } = ASSOCIATIONS[name]
    const [values, byBuild] = [step.values(target), step.random.chance(0.4)]
    const { run } = creating(step, target, [values], async () => {
      if (!byBuild) return club[name].create(values)
      const member = club[name].build(values)
      await club.save()
      return member
    })
    const old = membersOf(step.rows, name, club.id, step.tenant)
    return {
      table: name,
      isEdit: true,
      needsReload: byBuild,
      run,
      check: (rows, ids) => expectMembers(step, rows, name, club, [...old, ...ids]),
    }
  },

  async move(step) {
    const name = step.random.pick(COLLECTIONS.filter((each) => step.options[ASSOCIATIONS[each].links].ordered))
    const club = name && (await clubFor(step, name))
    const old = club ? membersOf(step.rows, name, club.id, step.tenant) : []
    if (old.length === 0) return
    const { target } = ASSOCIATIONS[name]
    const [id, index] = [step.random.pick(old), step.random.below(4)]
    const member = step.random.chance(0.5) ? id : await step.record(target, rowOf(step.rows, target, id))
    return {
      table: `${name} ${id} to ${index}`,
      movesIn: target,
      isEdit: true,
      run: async () => void (await club[name].move(member, index)),
      check: (rows) => expectMembers(step, rows, name, club, without(old, [id]).toSpliced(index, 0, id)),
    }
  },

  async set(step) {
    const club = await clubFor(step, 'badge')
    if (!club) return
    const [badge = null] = step.random.chance(0.2) ? [] : await step.members('badges', { ids: false, most: 1 })
    // A hasOne removes only the member that it shows, which is the first.
    const others = membersOf(step.rows, 'badge', club.id, step.tenant).slice(1)
    return {
      run: async () => void (await club.badge.set(badge)),
      check: (rows) => expectMembers(step, rows, 'badge', club, badge ? [...others, badge.id] : others),
    }
  },
}

export const ROUTES = { ...RECORD_ROUTES, ...BULK_ROUTES, ...COLLECTION_ROUTES }
