// Every way to write. A route picks its arguments and gives `run`, or nothing where it has no row to work on.
// It may also give `check`, which is what must hold of the rows after a success, and these traits:
//   isBulk      It runs no hooks and gives no positions.
//   isEdit      It changes links through a collection, so the callbacks tell of them.
//   isPurge     It may delete soft-deleted rows for good.
//   touches     The rows whose version it raises even if nothing else changes, as a table and ids.
//   mayTouch    The rows that it may write though they are as they should be, in the same form.
//   needsReload If it fails, its records hold something that `changes` does not show and that a later save would write.
//   saves       Gives the records whose `savedChanges` is their row's difference. `lists` are the associations in it.
//   keepsTimes  It sets no updated time but by a touch.
//   changesType It may move rows to another class.
//   isSubmit    A transaction around it can go on after it has failed.
//   plainly     Other calls that must leave the same rows.
import { becomes, increment } from 'joinery'
import { expect } from 'vitest'
import {
  anyParent,
  asSet,
  COLLECTIONS,
  clubFor,
  creating,
  expectMembers,
  expectStored,
  idOf,
  someRows,
  withKeys,
} from './expectations.ts'
import { FORM_ROUTES, submitOrThrow } from './form-routes.ts'
import { ASSOCIATIONS, subclassName } from './models.ts'
import { RELATION_ROUTES } from './relation-routes.ts'
import { asRow, clubOf, isOwn, isShown, membersOf, rowOf } from './rows.ts'

/** Values for a row, with its parents as records, keys or new records. */
async function valuesWithParents(step, table) {
  const values = step.values(table)
  const parents =
    { players: ['club'], badges: ['club'], seats: ['club', 'tag'], clubs: ['parent'], notes: ['subject'] }[table] ?? []
  for (const parent of parents.filter(() => table === 'seats' || step.random.chance(0.6))) {
    const target = { tag: 'tags', subject: step.random.pick(['clubs', 'tags']) }[parent] ?? 'clubs'
    const [member] = await step.members(target, { built: step.random.chance(0.5), ids: false, most: 1 })
    if (!member) continue
    const isByKey = !member.isNew && step.random.chance(0.5)
    Object.assign(values, isByKey ? withKeys({ [parent]: member }) : { [parent]: member })
    const hasCopies = !member.isNew && step.hasCopies(target, member.id)
    if (isByKey || hasCopies) step.unfollowed.add(`${target} ${member.id}`)
    if (hasCopies && target === table) step.writesThroughCopy(target, member.id)
    step.notes.push(`as ${parent in values ? parent : 'a key'}`)
  }
  if (step.options[table].ordered && step.random.chance(0.15))
    values.position = 1000 * step.number + 50 * step.notes.length
  return values
}

async function listsFor(step, names) {
  const lists = {}
  for (const name of names) lists[name] = await step.members(ASSOCIATIONS[name].target)
  // The edit of one list does not have the other list's members in hand.
  if (names.length > 1) for (const { id } of step.rows.tags) step.unfollowed.add(`tags ${id}`)
  step.notes.push(`for ${names}`)
  return lists
}

function expectLists(step, rows, club, lists) {
  for (const [name, members] of Object.entries(lists)) expectMembers(step, rows, name, club, members.map(idOf))
}

/** Rows to find by name, of which some exist. */
function wanted(step, table, most) {
  const existing = step.shown(table).filter(({ name }) => name)
  const names = step
    .few([...existing.slice(0, 2), {}, {}, {}], most)
    .map(({ name }) => step.typed(table, name) ?? step.values(table, true).name)
  return names.map((name) => ({ name }))
}

function mayRefuseRemoval(step, table) {
  if (table === 'clubs' || table === 'tags') step.may('InvalidForeignKey')
  // A club that is among the children of one that goes, its own included, is stale once their statement has reached it.
  const { locking, dependent } = step.options.clubs
  if (table === 'clubs' && locking && ['nullify', 'deleteAll'].includes(dependent)) step.may('StaleObjectError')
}

function creatingClub(step, values, lists) {
  const { run, saves } = creating(step, 'clubs', [values], (Club) => Club.create({ ...values, ...lists }))
  return {
    isEdit: true,
    run,
    saves,
    lists: Object.keys(lists),
    check: (rows, [id]) => expectLists(step, rows, { id }, lists),
  }
}

const RECORD_ROUTES = {
  async create(step) {
    const table = step.table()
    const values = await valuesWithParents(step, table)
    const type = step.anyType(table)
    const way = step.random.pick(['create', 'save', 'submit'])
    const save = {
      create: (Class) => Class.create({ ...values, ...type }),
      save: (Class) => Class.build({ ...values, ...type }).save(),
      submit: (Class) => submitOrThrow(Class.build(type), values),
    }[way]
    return {
      table: `${table} by ${way}`,
      isSubmit: way === 'submit',
      ...creating(step, table, [{ ...values, ...type }], save),
    }
  },

  async 'create with members'(step) {
    const [values, lists] = [step.newValues('clubs'), await listsFor(step, step.few(COLLECTIONS))]
    return creatingClub(step, values, lists)
  },

  async 'create with new players and stored tags'(step) {
    const values = step.values('clubs')
    const lists = {
      players: [step.built('players'), step.built('players')],
      tags: await step.members('tags', { built: false }),
    }
    return creatingClub(step, values, lists)
  },

  async createAll(step) {
    const table = step.table()
    const list = []
    for (let count = 2 + step.random.below(2); count > 0; count--)
      list.push({ ...(await valuesWithParents(step, table)), ...step.anyType(table) })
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
    const way = step.random.pick(['update', 'save', 'submit'])
    const isInPlace = record.price && !('price' in values) && way === 'save'
    const expected = { ...values, ...(isInPlace && { price: record.price.cents + 1 }) }
    return {
      table: `${table} by ${way}`,
      isSubmit: way === 'submit',
      saves: () => [record],
      async run() {
        if (isInPlace) record.price.cents++
        if (way === 'save') record.assign(values)
        await (way === 'submit'
          ? submitOrThrow(record, values)
          : way === 'save'
            ? record.save()
            : record.update(values))
      },
      // An outdated record does not write a value that it believes to be stored already.
      check: (rows) => expectStored(step, rows, table, record.id, isFresh ? withKeys(expected) : {}),
    }
  },

  async becomes(step) {
    const table = step.tableWith('inheritance')
    const record = table && (await step.anyRecord(table))
    if (!record) return
    const values = await valuesWithParents(step, table)
    const type = record.type ? null : subclassName(table)
    const about = step.given.get(record)
    if (about.isStale) step.must('StaleObjectError')
    let successor
    return {
      table,
      changesType: true,
      saves: () => [successor],
      async run() {
        successor = await becomes(record, step.models[type ?? table], values)
        // The old record stays in hand for later steps, where it is stale.
        step.writesThroughCopy(table, record.id)
        step.given.set(successor, { table, isFresh: true, isResult: true })
      },
      check: (rows) => expectStored(step, rows, table, record.id, { ...withKeys(values), type }),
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
      saves: () => [record],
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
    const isSubmit = step.random.chance(0.4)
    const save = (attributes) => (isSubmit ? submitOrThrow(club, attributes) : club.update(attributes))
    return {
      table: isSubmit ? 'by submit' : '',
      isEdit: true,
      isSubmit,
      saves: () => [club],
      lists: names,
      touches: isForm ? ['clubs', [club.id]] : undefined,
      // After a rollback the version is still assigned, and the next save would raise it.
      needsReload: isForm,
      run: async () => void (await save({ ...values, ...lists })),
      check: (rows) => expectLists(step, rows, club, lists),
    }
  },

  async destroy(step) {
    const table = step.table()
    const record = await (table === 'clubs'
      ? clubFor(step, 'players', 'badge', 'seats', 'notes')
      : step.anyRecord(table))
    if (!record) return
    mayRefuseRemoval(step, table)
    if (step.given.get(record).isStale) step.must('StaleObjectError')
    return {
      run: async () => void (await record.destroy()),
      check: (rows) => expectGone(step, rows, table, [record.id], true),
    }
  },

  async 'restore by a save'(step) {
    const table = step.tableWith('soft')
    const row =
      table && step.random.pick(step.rows[table].filter((each) => each.deleted_at && isOwn(each, step.tenant)))
    if (!row) return
    const record = await step.record(table, row)
    return {
      saves: () => [record],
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
  for (const child of ['players', 'badges', 'seats', 'notes', 'clubs']) {
    if (!['destroy', 'deleteAll'].includes(options[child].dependent)) continue
    const pointing = (from) => from[child].filter((row) => ids.includes(clubOf(row)) && isShown(row, tenant)).map(idOf)
    expect(pointing(rows), `dependent ${child}`).toEqual(
      options.clubs.soft && !options[child].soft ? pointing(step.rows) : [],
    )
  }
}

const deletingAll = (method) => (step) => {
  const table = step.table()
  const [relation, ids] = someRows(step, table)
  mayRefuseRemoval(step, table)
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
    const list = [0, 1].map(() => ({ ...step.newValues(table, true), ...(club && { clubId: club.id }) }))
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
    const inherited = step.random.chance(0.5) && step.tableWith('inheritance')
    const table = inherited && inherited !== 'seats' ? inherited : step.table('seats')
    const matched = step.few(step.rows[table], 2)
    const Class = step.model(table)
    const parent = () => (table === 'tags' || step.options[table].ordered ? {} : anyParent(step, table))
    const list = [...matched, step.values(table, true)].map(({ name }) => ({
      name: step.typed(table, name),
      count: 10 + step.number,
      ...(step.random.chance(0.6) && parent()),
      ...(step.random.chance(0.5) && step.anyType(table)),
    }))
    step.notes.push(JSON.stringify(list))
    if (matched.some((row) => !isOwn(row, step.tenant) || (Class !== step.models[table] && !row.type)))
      step.must('RecordNotUnique')
    return {
      table,
      isBulk: true,
      touches: [table, matched.map(idOf)],
      changesType: list.some(({ type }) => type),
      run: () => Class.upsertAll(list, { uniqueBy: 'name' }),
      check(rows) {
        for (const row of list)
          expect(rows[table]).toContainEqual(expect.objectContaining(asRow(step.options, table, row)))
        for (const [at, { id, type }] of matched.entries())
          expect(rowOf(rows, table, id).type, `the type of ${table} ${id}`).toBe(list[at].type ?? type)
      },
    }
  },

  updateAll(step) {
    const table = step.table()
    const [relation, ids] = someRows(step, table)
    return {
      table,
      isBulk: true,
      keepsTimes: true,
      run: () => relation.updateAll({ count: increment(2) }),
      check: (rows) =>
        expect(rows[table].map(({ count }) => count)).toEqual(
          step.rows[table].map(({ id, count }) => count + (ids.includes(id) ? 2 : 0)),
        ),
    }
  },

  deleteAll: deletingAll('deleteAll'),
  destroyAll: deletingAll('destroyAll'),

  purge(step) {
    const table = step.tableWith('soft')
    if (!table) return
    mayRefuseRemoval(step, table)
    const staying = step.rows[table].filter((row) => !row.deleted_at || !isOwn(row, step.tenant))
    return {
      table,
      isPurge: true,
      run: async () => asSet((await step.models[table].all().purge()).map(idOf)),
      check: (rows) => expect(rows[table].map(idOf)).toEqual(staying.map(idOf)),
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

  // A club may become its own child, and a removal may come round to the owner.
  async 'edit of a tree'(step) {
    const method = step.random.pick(Object.keys(EDITS))
    const club = await clubFor(step, 'children')
    if (!club) return
    const [forms, result] = EDITS[method]
    const members = forms ? await step.members('clubs', forms) : []
    const isDeleting = method === 'destroy' || ['destroy', 'deleteAll'].includes(step.options.clubs.dependent)
    if (isDeleting) mayRefuseRemoval(step, 'clubs')
    const old = membersOf(step.rows, 'children', club.id, step.tenant)
    // As its own member, the club is written through another copy, and so are that one's dependents.
    if ([...old, ...members.map(idOf)].includes(club.id))
      for (const id of isDeleting ? [...old, club.id] : [club.id]) step.writesThroughCopy('clubs', id)
    return {
      table: `by ${method}`,
      mayTouch: method === 'push' ? ['clubs', old] : undefined,
      run: async () => void (await (forms ? club.children[method](members) : club.children.clear())),
      check(rows) {
        if (isShown(rowOf(rows, 'clubs', club.id), step.tenant))
          expectMembers(step, rows, 'children', club, result(old, members.map(idOf)))
      },
    }
  },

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
    const [values, byBuild] = [step.newValues(target), step.random.chance(0.4)]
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

export const ROUTES = { ...RECORD_ROUTES, ...BULK_ROUTES, ...COLLECTION_ROUTES, ...FORM_ROUTES, ...RELATION_ROUTES }
