// Races every pair of calls on one owner. The server sleeps at each row that is written, so the two overlap.
// DIFFERENTIAL_RUNS=20 makes it longer, and DIFFERENTIAL_SEED=… starts elsewhere or repeats a failure.
import { setTimeout } from 'node:timers/promises'
import { engineOf } from '@joinery/database'
import { onMysql, sharedPostgres, skipOnPglite } from '@joinery/testkit'
import { beforeSave, belongsTo, hasAndBelongsToMany, hasMany } from 'joinery'
import { describe, expect, it } from 'vitest'
import { randomFrom } from '../differential/random.ts'
import { define, withTables } from './support.ts'

const RUNS = Number(process.env.DIFFERENTIAL_RUNS ?? 1)
const SEED = Number(process.env.DIFFERENTIAL_SEED ?? 1)

// Races on different owners run side by side, since they mostly sleep. Each takes two of the pool's connections.
const LANES = 4

const HONEST_ERRORS = ['RecordNotUnique', 'RecordNotFound', 'InvalidForeignKey']

const position = 'position'
const through = (dependent, options) => ({
  seats: hasMany({ dependent }),
  people: hasMany({ through: 'seats', ...options }),
})

const KINDS = {
  hasAndBelongsToMany: { declare: () => ({ people: hasAndBelongsToMany() }) },
  'hasAndBelongsToMany, unique': { declare: () => ({ people: hasAndBelongsToMany() }), unique: true },
  'hasAndBelongsToMany, ordered': { declare: () => ({ people: hasAndBelongsToMany({ position }) }) },
  'hasAndBelongsToMany, ordered and unique': {
    declare: () => ({ people: hasAndBelongsToMany({ position }) }),
    unique: true,
  },
  hasMany: { declare: () => ({ people: hasMany({ dependent: 'nullify' }) }) },
  'hasMany, saved and destroyed one by one': {
    declare: () => ({ people: hasMany({ dependent: 'destroy' }) }),
    hooks: true,
  },
  'hasMany, ordered': { declare: () => ({ people: hasMany({ dependent: 'nullify', position }) }) },
  'through, unique': { declare: () => through('destroy'), unique: true },
  'through, ordered': { declare: () => through('deleteAll', { position }) },
}

// A club has the people 0 to 3 of its six. `list` gives some of the six, in opposite orders for the two sides of a race.
const CALLS = {
  'update with members': ({ club, side, list }) =>
    club.update({ slug: `${club.id}-${side}`, people: list(side, 2, 4, 5) }),
  update: ({ club, side }) => club.update({ slug: `${club.id}-${side}` }),
  replace: ({ club, side, list }) => club.people.replace(list(1 - side, 2, 3, 4, 5)),
  push: ({ club, records }) => club.people.push(records(4, 5)),
  add: ({ club, list }) => club.people.add(list(2, 4, 5)),
  delete: ({ club, list }) => club.people.delete(list(0, 2, 3)),
  clear: ({ club }) => club.people.clear(),
  move: ({ club, side, list }) => club.people.move(list(0, 3)[0], side ? 0 : 3),
  create: ({ club }) => club.people.create({ name: 'new' }),
  destroy: ({ club }) => club.destroy(),
}

/** Makes each write of a row of these tables take a while, in a way that leaves the models their usual statements. */
async function slowDown(env, db, tables, seconds) {
  if (env.dialect === 'postgres') {
    await db.query(`create function pause() returns boolean language sql as 'select pg_sleep(${seconds}); select true'`)
    for (const table of tables) await db.query(`alter table ${table} add check (pause()) not valid`)
    return
  }
  // MySQL allows no function in a check. Triggers will do, if another connection adds them after the catalog is read.
  for (const table of tables) await engineOf(db).table(table)
  const other = await env.open({ url: urlOf.get(db) })
  for (const table of tables)
    for (const event of ['insert', 'update'])
      await other.query(`create trigger ${table}_${event} after ${event} on ${table} for each row do sleep(${seconds})`)
}

const urlOf = new WeakMap()

async function openWith(env, ...statements) {
  skipOnPglite()
  const url = await env.lendUrl()
  const db = await withTables({ ...env, open: () => env.open({ url }) }, ...statements)
  urlOf.set(db, url)
  return db
}

const numbered = (count) => Array.from({ length: count }, (_, at) => `(${at + 1})`)

async function clubs(env, kind, count) {
  const { declare, unique, hooks } = KINDS[kind]
  const link =
    'club_id integer not null references clubs, person_id integer not null references people, position integer'
  const pairs = unique ? ', unique (club_id, person_id)' : ''
  const tables = ['clubs', 'people', 'seats', 'clubs_people']
  const links =
    '(club_id, person_id, position) select floor((id + 5) / 6), id, (id - 1) % 6 from people where (id - 1) % 6 < 4'
  const linkTable = { hasAndBelongsToMany: 'clubs_people', through: 'seats' }[kind.split(',')[0]]
  const db = await openWith(
    env,
    'create table clubs ($id, slug text unique)',
    'create table people ($id, name text, club_id integer references clubs, position integer)',
    `create table seats ($id, ${link} ${pairs})`,
    `create table clubs_people (${link} ${pairs})`,
    `insert into clubs (slug) values ${numbered(count)}`,
    `insert into people (name) values ${numbered(6 * count)}`,
    linkTable
      ? `insert into ${linkTable} ${links}`
      : 'update people set club_id = floor((id + 5) / 6), position = (id - 1) % 6 where (id - 1) % 6 < 4',
  )
  // MySQL takes a table that has just been filled for an empty one, and would scan it, waiting for every locked row.
  if (env.dialect === 'mysql') await db.query(`analyze table ${tables}`)
  await slowDown(env, db, tables, 0.004)
  const Person = define(db, 'Person', ['id', 'name', 'position'], {
    club: belongsTo(),
    ...(hooks && { hear: beforeSave() }),
  })
  Person.prototype.hear = () => {}
  define(db, 'Seat', ['id', 'position'], { club: belongsTo(), person: belongsTo() })
  return { db, Person, Club: define(db, 'Club', ['id', 'slug'], declare()) }
}

/** Runs two calls on copies of their own, the second `delay` ms after the first, and gives their errors. */
async function race({ Club, Person }, id, { calls, delay, byId }) {
  const sides = []
  for (const side of [0, 1]) {
    const people = await Person.order('id').where({ id: [1, 2, 3, 4, 5, 6].map((at) => 6 * (id - 1) + at) })
    const records = (...places) => (side ? places.toReversed() : places).map((at) => people[at])
    const list = (...places) => records(...places).map((person) => (byId ? person.id : person))
    sides.push({ club: await Club.find(id), side, records, list })
  }
  const outcomes = await Promise.allSettled(
    sides.map(async (given, side) => {
      if (side && delay) await setTimeout(delay)
      await CALLS[calls[side]](given)
    }),
  )
  return outcomes.flatMap(({ reason }) => reason ?? [])
}

async function expectNoDeadlock(env, kind, races) {
  const models = await clubs(env, kind, races.length)
  const faults = []
  // A deadlock that is retried would still end a transaction of the program's own.
  models.db.on('query', ({ error, sql }) => error?.code === '1213' && faults.push(`a deadlock at ${sql}`))
  let [started, refused] = [0, 0]
  async function lane() {
    // The server takes a second to notice a deadlock, so a few are enough.
    while (started < races.length && faults.length < LANES) {
      const each = races[started++]
      for (const error of await race(models, started, each)) {
        if (HONEST_ERRORS.includes(error.name)) refused++
        else faults.push(`${error.code ?? error} in ${JSON.stringify(each)}`)
      }
    }
  }
  await Promise.all(Array.from({ length: LANES }, lane))
  expect(faults).toEqual([])
  // At least half of the calls must succeed, since those that are refused at once race for nothing.
  expect(refused).toBeLessThanOrEqual(races.length)
}

function suite(env) {
  describe.each(Object.keys(KINDS))('with %s,', (kind) => {
    it.each(Array.from({ length: RUNS }, (_, at) => SEED + at))(
      'no two calls on one owner deadlock (DIFFERENTIAL_SEED=%i)',
      (seed) => {
        const random = randomFrom(seed * 16 + Object.keys(KINDS).indexOf(kind))
        const names = Object.keys(CALLS).filter((name) => name !== 'move' || kind.includes('ordered'))
        const races = names
          .flatMap((one, at) => names.slice(at).map((other) => [one, other]))
          .map((pair) => ({
            calls: random.chance(0.5) ? pair : pair.toReversed(),
            delay: random.pick([0, 0, 2, 5]),
            byId: random.chance(0.5),
          }))
        return expectNoDeadlock(env, kind, races)
      },
    )

    it('an update of a unique column and the members locks in the same order as replace', () => {
      const pair = ['update with members', 'replace']
      const races = [pair, pair.toReversed()].flatMap((calls) =>
        [0, 2, 5, 9].map((delay) => ({ calls, delay, byId: true })),
      )
      return expectNoDeadlock(env, kind, races)
    })
  })

  describe('calls on several owners', () => {
    /** Runs two transactions that each make their first call before either makes its second. */
    function interleaved(db, ...pairs) {
      skipOnPglite()
      const arrive = []
      const arrived = pairs.map(() => new Promise((resolve) => arrive.push(resolve)))
      const run = ([first, second], side) =>
        db.transaction(async () => {
          await first()
          arrive[side]()
          await arrived[1 - side]
          await second()
        })
      return Promise.all(pairs.map(run))
    }

    it('do not deadlock where two transactions add other members to two owners in opposite orders', async () => {
      env.skipOnMysql("InnoDB has no lock of an owner's row that lets a foreign key's check pass")
      const { Club } = await clubs(env, 'hasAndBelongsToMany, unique', 3)
      const [one, two] = await Club.order('id')
      await interleaved(
        Club,
        [() => one.people.add(13, 14), () => two.people.add(13, 14)],
        [() => two.people.add(15, 16), () => one.people.add(15, 16)],
      )
      expect([await one.people.count(), await two.people.count()]).toEqual([8, 8])
    })

    it('do not deadlock where two lists swap members', async () => {
      const { Club } = await clubs(env, 'hasMany, ordered', 2)
      const [one, two] = await Club.order('id')
      await Promise.all([one.update({ slug: 'a', people: [1, 7] }), two.update({ slug: 'b', people: [8, 2] })])
      expect(await Club.order('id').pluck('slug')).toEqual(['a', 'b'])
    })

    it('do not deadlock where two transactions create more values than they can lock one by one', async () => {
      const Tag = define(await withTables(env, 'create table tags ($id, name text unique)'), 'Tag', ['id', 'name'])
      const create = (prefix) => () =>
        Tag.findOrCreateAll(Array.from({ length: 300 }, (_, at) => ({ name: `${prefix}${at}` })))
      await interleaved(Tag, [create('a'), create('b')], [create('c'), create('d')])
      expect(await Tag.count()).toBe(1200)
    })
  })

  it.each([{}, { position }])(
    'no two calls on one owner deadlock from the far end of its links (%j)',
    async (options) => {
      const db = await openWith(
        env,
        'create table posts ($id); create table tags ($id, name text)',
        'create table posts_tags (post_id integer, tag_id integer, position integer); insert into posts values (1), (2)',
        "insert into tags (name) values ('a')",
      )
      await slowDown(env, db, ['tags'], 0.01)
      define(db, 'Post', ['id'], { tags: hasAndBelongsToMany(options) })
      const Tag = define(db, 'Tag', ['id', 'name'], { posts: hasAndBelongsToMany() })
      for (const edit of ['replace', 'add']) {
        const [one, other] = [await Tag.find(1), await Tag.find(1)]
        await Promise.all([
          one.update({ name: edit, posts: [1, 2] }),
          setTimeout(3).then(() => other.posts[edit]([2, 1])),
        ])
        expect(await one.posts.count()).toBe(2)
      }
    },
  )
}

describe('on PostgreSQL,', () => suite(sharedPostgres()))
onMysql(suite)
