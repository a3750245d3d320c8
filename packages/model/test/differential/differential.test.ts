// Generates declarations, rows and edits, and holds every way of reading and editing against a plain model.
// DIFFERENTIAL_RUNS=200 makes it longer, and DIFFERENTIAL_SEED=… starts elsewhere or repeats a failure.
import { eachDatabase } from '@joinery/testkit'
import { gte, nested } from 'joinery'
import { expect, it } from 'vitest'
import { collect } from '../support.ts'
import {
  declare,
  isRecursive,
  narrow,
  randomAssociations,
  randomNarrowing,
  randomOptions,
  tenant,
} from './declarations.ts'
import * as plain from './plain-model.ts'
import { randomFrom } from './random.ts'
import { checkStatementCaches } from './self-checks.ts'
import { createTables, isLinkTable, keysOf, numberOf, randomRows, store, stored, TABLES } from './tables.ts'
import { inDatabase } from './tenancy.ts'

const RUNS = Number(process.env.DIFFERENTIAL_RUNS ?? 1)
const SEED = Number(process.env.DIFFERENTIAL_SEED ?? 1)

function numberOfRecord(record) {
  // However a row was read, only an officer has the subclass's column.
  if (record.type !== undefined && 'stripes' in record.toJSON() !== Boolean(record.type))
    throw new Error(`This record has the wrong class: ${JSON.stringify(record)}`)
  return numberOf(record.id)
}

const numbers = (records) => [records].flat().flatMap((record) => (record ? numberOfRecord(record) : []))

async function inTurn(list, work) {
  const results = []
  for (const item of list) results.push(await work(item))
  return results
}

const hasSqlOrder = ({ scope, through, source }, query) =>
  query?.order?.inSql || scope?.order?.inSql || (through && (hasSqlOrder(through) || hasSqlOrder(source)))

async function everyPage(members, after) {
  const { items, next } = await members.paginate({ size: 2, after })
  return [...numbers(items), ...(next ? await everyPage(members, next) : [])]
}

/** Each way of reading an association's members, for every owner. A way gives their keys, in order. */
function waysToRead(Owner, association, query) {
  const { name, target } = association
  const owners = () => Owner.order('id').toArray()
  const refine = (q) => (query ? narrow(q, query, target) : q)
  const each = async (read) => inTurn(await owners(), (owner) => read(refine(owner[name])))
  const held = (owner) => (plain.isCollection(association) ? owner[name].records : owner[name].record)
  const ways = {
    await: () => each(async (members) => numbers(await members)),
    preload: async () => (await Owner.order('id').preload(name, refine)).map((owner) => numbers(held(owner))),
    select: async () => {
      const rows = await Owner.order('id').select((row) => ({ members: refine(row[name]).select('id') }))
      return rows.map(({ members }) => numbers(members))
    },
    'bounded preload': async () =>
      (await Owner.order('id').limit(50).preload(name, refine)).map((owner) => numbers(held(owner))),
    together: async () => (await Promise.all((await owners()).map((owner) => refine(owner[name])))).map(numbers),
  }
  if (!plain.isCollection(association)) return ways
  return {
    ...ways,
    pluck: () => each(async (members) => (await members.pluck('n', 'id')).map(([, id]) => numberOf(id))),
    ids: () => each(async (members) => (await members.ids()).map(numberOf)),
    first: () => each(async (members) => numbers(await members.first(1000))),
    last: () => each(async (members) => numbers(await members.last(1000))),
    ...(!hasSqlOrder(association, query) && !query?.limit && !query?.offset && { pages: () => each(everyPage) }),
    ...(!query?.order?.inSql && { 'for await': () => each(async (members) => numbers(await collect(members))) }),
  }
}

/** Totals with conditions of their own, over the members of one owner. */
async function checkTotals({ world, associations, random }, association, members, rows, about) {
  const onward = random.pick(associations.filter((each) => each.owner === association.target && !isRecursive(each)))
  const ns = rows.map(({ n }) => n)
  const positive = ns.filter((n) => n >= 1)
  const [totals] = await members.aggregate((g) => ({
    ones: g.where({ n: 1 }).count(),
    others: g.whereNot({ n: 1 }).sum('n', { distinct: false }),
    least: g.where({ n: gte(1) }).minimum('n'),
    kinds: g.where({ n: gte(1) }).count('n', { distinct: true }),
    linked: g.whereHas(onward.name).count(),
  }))
  expect(totals, `${about}, with ${JSON.stringify(onward)}`).toEqual({
    ones: ns.filter((n) => n === 1).length,
    others: ns.filter((n) => n !== 1).reduce((sum, n) => sum + n, 0),
    least: positive.length > 0 ? Math.min(...positive) : null,
    kinds: new Set(positive).size,
    linked: rows.filter((row) => plain.members(world, onward, row).length > 0).length,
  })
}

async function checkReads(run, association, query) {
  const { models, world, server } = run
  // MariaDB refuses a recursive association inside the callback of select, where or order.
  const canCorrelate = server !== 'mariadb' || !isRecursive(association)
  const { owner, name, target } = association
  const Owner = models[owner]
  const owners = plain.shown(world, owner)
  if (owners.length === 0) return
  const expected = owners.map((row) => plain.idsOf(plain.read(world, association, row, query)))
  const about = (way) => `${way} of ${JSON.stringify({ association, query, ...world.options })}`
  for (const [way, read] of Object.entries(waysToRead(Owner, association, query))) {
    if (way !== 'select' || canCorrelate) expect(await read(), about(way)).toEqual(expected)
  }
  const refine = (q) => (query ? narrow(q, query, target) : q)
  const having = (wanted) => owners.filter((_, at) => expected[at].length > 0 === wanted).map(({ id }) => id)
  expect(numbers(await Owner.whereHas(name, refine).order('id')), about('whereHas')).toEqual(having(true))
  expect(numbers(await Owner.whereMissing(name, refine).order('id')), about('whereMissing')).toEqual(having(false))
  const count = (row) => refine(row[name]).count()
  const bySize = owners.map(({ id }, at) => [id, expected[at].length]).filter(([, size]) => size >= 1)
  if (canCorrelate)
    expect(numbers(await Owner.where(count, gte(1)).order(count, 'desc')), about('by a value')).toEqual(
      bySize.sort((a, b) => b[1] - a[1]).map(([id]) => id),
    )
  if (!plain.isCollection(association)) return
  const [first] = await Owner.order('id')
  const rows = plain.read(world, association, owners[0], query).map(({ row }) => row)
  if (run.random.chance(0.5)) await checkTotals(run, association, refine(first[name]), rows, about('totals'))
  const ns = rows.map(({ n }) => n)
  const groups = [0, 1, 2]
    .map((n) => ({ n, rows: ns.filter((each) => each === n).length }))
    .filter(({ rows }) => rows > 0)
  expect(
    await refine(first[name])
      .group('n')
      .aggregate((g) => ({ rows: g.count() })),
    about('groups'),
  ).toEqual(groups)
  if (!query)
    expect(await Promise.all((await Owner.order('id')).map((each) => each[name].size())), about('size')).toEqual(
      expected.map(({ length }) => length),
    )
  const counts = await inTurn(await Owner.order('id'), async (record) => [
    await refine(record[name]).count(),
    await refine(record[name]).exists(),
  ])
  expect(counts, about('count')).toEqual(expected.map(({ length }) => [length, length > 0]))
}

/** Where there are tenants, both read at once. */
async function checkReadsOfAll(run, association, query) {
  const reading = (id) =>
    tenant.run(id, () => checkReads({ ...run, world: { ...run.world, tenant: id } }, association, query))
  for (const result of await Promise.allSettled((run.world.options.tenants ? [0, 1] : [0]).map(reading)))
    if (result.reason) throw result.reason
}

/** New links get their numbers from the database, in any order. Of positions, only their order in each list counts. */
const comparable = (world, before) =>
  Object.keys(TABLES).map((table) => {
    const isOld = ({ id }) => !isLinkTable(table) || before[table].some((row) => row.id === id)
    const rank = (row) =>
      row.ship_id && before.options.ordered.includes(table)
        ? world[table].filter((each) => each.ship_id === row.ship_id && each.place < row.place).length
        : null
    const text = (row) =>
      JSON.stringify(Object.entries({ ...row, id: isOld(row) ? row.id : 'new', place: rank(row) }).sort())
    return [table, world[table].map(text).sort()]
  })

async function checkEdit(run, association) {
  const { db, models, keys, random } = run
  const { name, target } = association
  const before = { ...run.world, tenant: tenant.getStore() }
  const world = structuredClone(before)
  const row = random.pick(plain.shown(world, association.owner))
  if (!row) return
  const spell = (table, id) => (isLinkTable(table) ? id : keys.spell(id, random.chance(0.5)))
  const find = (table, id) => models[table].find(spell(table, id))
  const owner = await find(association.owner, row.id)
  if (random.chance(0.5)) await owner[name]

  const many = plain.isCollection(association)
  const method = many
    ? random.pick([
        ...Object.keys(plain.EDITS),
        'updateAll',
        'nested',
        ...(plain.canMove(world, association) ? ['move', 'move'] : []),
      ])
    : 'replace'
  const ids = random.some(plain.candidates(world, association), many ? 3 : 1).map(({ id }) => id)
  const byId = many && method !== 'push' && random.chance(0.5)
  const given = await inTurn(ids, (id) => (!byId ? find(target, id) : spell(target, id)))
  let about = `${method}(${ids}) on ${row.id} of ${JSON.stringify({ association, ...world.options })}`
  if (method === 'updateAll') {
    const query = randomNarrowing(random)
    for (const item of plain.read(world, association, row, query)) item.row.n = 2
    await narrow(owner[name].all(), query, target).updateAll({ n: 2 })
  } else if (method === 'nested') {
    const kept = [...new Set(random.some(plain.read(world, association, row), 3).map((item) => item.row))]
    const replace = random.chance(0.5)
    about += `, with the rows ${kept.map(({ id }) => id)} and replace: ${replace}`
    if (replace)
      plain.EDITS.replace(
        world,
        association,
        row,
        kept.map(({ id }) => id),
      )
    for (const member of kept) member.n = 2
    const rows = kept.map(({ id }) => ({ id: spell(target, id), n: 2 }))
    await owner.update({ [name]: nested(rows, { replace }) })
  } else if (method === 'move') {
    const [member, index] = [random.pick(plain.read(world, association, row))?.row, random.below(4)]
    if (!member || plain.isDistinct(association)) return
    plain.move(world, association, row, member.id, index)
    await owner[name].move(await find(target, member.id), index)
  } else {
    plain.EDITS[method](world, association, row, ids)
    await (many ? owner[name][method](...(method === 'clear' ? [] : [given])) : owner[name].set(given[0] ?? null))
  }
  run.world = { ...before, ...(await stored(db)) }
  expect(comparable(run.world, before), about).toEqual(comparable(plain.recount(world), before))
  const now = run.world[association.owner].find(({ id }) => id === row.id)
  if (!now) return
  expect(numbers(await owner[name]), `memory after ${about}`).toEqual(
    plain.idsOf(plain.read(run.world, association, now)),
  )
  for (const column of Object.keys(now).filter((each) => each.endsWith('_count')))
    expect(owner[column], `${column} in memory after ${about}`).toBe(now[column])
}

/** Writes rows by their own model, which must leave each counter at its count, whatever the type and spelling of the keys. */
async function checkCounters(run) {
  const { db, models, keys, random, associations } = run
  const { options } = run.world
  const spell = (table, id) => (isLinkTable(table) ? id : keys.spell(id, random.chance(0.5)))
  const { owner: table, target, column, name } = random.pick(associations.filter(({ kind }) => kind === 'belongsTo'))
  const ids = random.some(run.world[table], 3).map(({ id }) => id)
  const rows = models[table].where({ id: ids.map((id) => spell(table, id)) })
  const parent = random.pick(run.world[target])
  const pointer = parent ? keys.spellPointer(parent.id, random.chance(0.5)) : null
  const counted = associations.filter((each) => !each.through && each.kind !== 'belongsTo' && each.owner === target)
  const {
    name: members,
    memberColumn,
    target: memberTable,
  } = random.pick(counted.filter((each) => each.column === column))
  const counter = memberColumn ? 'musters' : memberTable
  const writes = {
    updateAll: () => rows.updateAll({ [column]: pointer }),
    async update() {
      for (const record of await rows)
        await record.update(random.chance(0.3) ? { [name]: null } : { [column]: pointer })
    },
    deleteAll: () => rows.deleteAll(),
    destroyAll: () => rows.destroyAll(),
    ...(options.soft.includes(table) && { restore: () => rows.restore(), purge: () => rows.purge() }),
    ...(options.counted.includes(counter) && {
      async recount() {
        await db.query(`update ${target} set ${counter}_count = 7`)
        await models[target].unscoped().withDeleted().recount(members)
      },
    }),
  }
  const way = random.pick(Object.keys(writes))
  await writes[way]()
  run.world = { options, ...(await stored(db)) }
  const about = `${way} of ${table} ${ids}, with ${column} ${pointer}, and ${JSON.stringify(options)}`
  expect(run.world, about).toEqual(plain.recount(structuredClone(run.world)))
}

checkStatementCaches()

eachDatabase((env) => {
  it.each(keysOf(env))(
    'reads and edits as a plain model does, where $pointer points at $key',
    { timeout: 120_000 + RUNS * 20_000 },
    async (keys) => {
      for (let count = 0; count < RUNS; count++) {
        // The counters of an earlier run's models would go on counting in a database that they share.
        const seed = SEED + count
        const place = {
          isTenant: (seed + keys.at) % 3 === 2,
          tables: Object.keys(TABLES),
          createTables: (db) => createTables(db, keys),
        }
        await inDatabase(env, place, async (db, declared) => {
          const random = randomFrom(seed * 64 + keys.at * 2 + Number(env.dialect === 'sqlite'))
          const options = randomOptions(random)
          const associations = randomAssociations(random, options)
          const { options: _, ...rows } = plain.recount({ options, ...randomRows(random, options) })
          const world = { options, ...(await store(db, keys, rows, random)) }
          const models = declared((own) => declare(own, associations, options, keys))
          const run = { db, keys, random, world, models, associations, server: env.server }
          try {
            for (const association of associations.filter(
              (each) => each.repeats || random.chance(each.through ? 0.75 : 0.25),
            )) {
              await checkReadsOfAll(run, association, undefined)
              if (plain.isCollection(association)) await checkReadsOfAll(run, association, randomNarrowing(random))
            }
            const editable = associations.filter(plain.isEditable)
            for (let edits = 0; edits < 25; edits++)
              await tenant.run(random.below(2), () => checkEdit(run, random.pick(editable)))
            for (let writes = 0; writes < 10; writes++) await tenant.run(random.below(2), () => checkCounters(run))
          } catch (error) {
            error.message = `With DIFFERENTIAL_SEED=${seed}: ${error.message}`
            throw error
          }
        })
      }
    },
  )
})
