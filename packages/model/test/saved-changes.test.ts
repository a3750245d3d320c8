import { eachDatabase } from '@joinery/testkit'
import {
  afterCommit,
  afterSave,
  beforeSave,
  beforeValidation,
  belongsTo,
  ConfigurationError,
  column,
  hasAndBelongsToMany,
  hasMany,
  increment,
  Model,
  model,
  savedChanges,
  validates,
} from 'joinery'
import { expect, it } from 'vitest'
import { define, named, rolledBack, withTables } from './associations/support.ts'

const TABLES = [
  "create table tickets ($id, status text default 'open', title text, secret text, views integer, deleted_at timestamp)",
  'create table tags ($id, name text)',
  'create table tags_tickets (ticket_id integer, tag_id integer)',
  'create table notes ($id, name text, ticket_id integer)',
]
const COLUMNS = ['id', 'status', 'title', ['secret', { hidden: true }], 'views', 'deletedAt']

/** `hooks` has a decorator and a method for each name. */
async function tracker(env, hooks = {}, { rules = {}, options = {} } = {}) {
  const db = await withTables(env, ...TABLES)
  const marks = Object.fromEntries(Object.entries(hooks).map(([name, [mark]]) => [name, mark]))
  const members = { tags: hasAndBelongsToMany(), notes: hasMany(), ...marks, ...rules }
  const Ticket = define(db, 'Ticket', COLUMNS, members, options)
  for (const [name, [, method]] of Object.entries(hooks)) Ticket.prototype[name] = method
  const Tag = define(db, 'Tag', ['id', 'name'])
  const Note = define(db, 'Note', ['id', 'name', 'ticketId'], { ticket: belongsTo() })
  return { db, Ticket, Tag, Note }
}

const into = (seen) =>
  function () {
    seen.push(savedChanges(this))
  }

eachDatabase((env) => {
  it('gives what the last save wrote, with defaults, and hides hidden values', async () => {
    const { Ticket } = await tracker(env)
    const ticket = Ticket.build({ title: 'a', secret: 's' })
    expect(savedChanges(ticket)).toEqual({})
    await ticket.save()
    const hidden = ['[hidden]', '[hidden]']
    expect(savedChanges(ticket)).toEqual({ id: [null, 1], status: [null, 'open'], title: [null, 'a'], secret: hidden })
    await ticket.update({ status: 'done', title: 'a' })
    ticket.title = 'not saved'
    expect(savedChanges(ticket)).toEqual({ status: ['open', 'done'] })
    await ticket.update({ title: 'a' })
    expect(savedChanges(ticket)).toEqual({})
    expect(savedChanges(await Ticket.find(1))).toEqual({})
    expect(() => savedChanges({})).toThrow('Pass a record')
  })

  it('has the sum of an increment, and the number that it was added to', async () => {
    const { Ticket } = await tracker(env)
    const ticket = await Ticket.create({})
    await ticket.update({ views: increment(2) })
    expect(savedChanges(ticket)).toEqual({ views: [null, 2] })
    await Ticket.all().updateAll({ views: 10 })
    await ticket.update({ views: increment() })
    expect(savedChanges(ticket)).toEqual({ views: [10, 11] })
  })

  it.each([false, true])('has the lists that the save was given (hooks: %s)', async (hasHooks) => {
    const seen = []
    const { Ticket, Tag, Note } = await tracker(env, hasHooks ? { journal: [afterSave(), into(seen)] } : {})
    const [a, b] = await named(Tag, 'a', 'b', 'c')
    const ticket = await Ticket.create({ tags: ['2', a], notes: [Note.build({ name: 'n' })] })
    expect(savedChanges(ticket)).toMatchObject({
      tags: { added: [1, 2], removed: [] },
      notes: { added: [1], removed: [] },
    })
    // The record does not know of this link, and the save still tells what it really did.
    await (await Ticket.find(1)).tags.add(3)
    await ticket.update({ tags: [b, Tag.build({ name: 'd' })], notes: [] })
    const changes = { tags: { added: [4], removed: [1, 3] }, notes: { added: [], removed: [1] } }
    expect(savedChanges(ticket)).toEqual(changes)
    await ticket.update({ tags: [4, 2] })
    expect(savedChanges(ticket)).toEqual({})
    expect(seen.slice(1)).toEqual(hasHooks ? [changes, {}] : [])
  })

  it('is there for records that are inserted or linked together', async () => {
    const { Ticket, Note } = await tracker(env)
    const notes = await Note.createAll([{ name: 'a' }, { name: 'b' }])
    expect(savedChanges(notes[1])).toEqual({ id: [null, 2], name: [null, 'b'] })
    await (await Ticket.create({})).notes.push(notes)
    expect(notes.map(savedChanges)).toEqual([{ ticketId: [null, 1] }, { ticketId: [null, 1] }])
  })

  it('shows each hook its own save, although an earlier hook has saved again', async () => {
    const seen = []
    const { Ticket } = await tracker(env, {
      shout: [
        beforeSave(),
        function () {
          this.title = this.title.toUpperCase()
        },
      ],
      count: [
        afterSave({ if: (ticket) => savedChanges(ticket).status?.[1] === 'done' }),
        function () {
          return this.update({ views: 1 })
        },
      ],
      journal: [afterSave(), into(seen)],
    })
    const ticket = await Ticket.create({ title: 'a' })
    await ticket.update({ status: 'done', title: 'b' })
    const own = { status: ['open', 'done'], title: ['A', 'B'] }
    expect(seen.slice(1)).toEqual([{ views: [null, 1] }, own])
    expect(savedChanges(ticket)).toEqual(own)
  })

  it('covers the whole transaction after the commit, less what was rolled back or changed back', async () => {
    const seen = []
    const { db, Ticket, Tag } = await tracker(env, { announce: [afterCommit({ on: 'update' }), into(seen)] })
    await named(Tag, 'a', 'b', 'c')
    const ticket = await Ticket.create({ title: 'a', tags: [1] })
    await db.transaction(async () => {
      await ticket.update({ status: 'started', title: 'b', tags: [2] })
      await rolledBack(db, () => ticket.update({ views: 5 }))
      expect(savedChanges(ticket).status).toEqual(['open', 'started'])
      await ticket.update({ status: 'done', title: 'a', views: null, tags: [3] })
    })
    expect(seen).toEqual([{ status: ['open', 'done'], tags: { added: [3], removed: [1] } }])
    expect(savedChanges(ticket).status).toEqual(['started', 'done'])
  })

  it('runs an after-commit hook for the writes that it names', async () => {
    const seen = []
    const hook = (on) => [afterCommit({ on }), () => void seen.push(`${on}`)]
    const hooks = { a: hook('create'), b: hook('update'), c: hook('destroy'), d: hook(['create', 'destroy']) }
    const { db, Ticket } = await tracker(env, hooks, { options: { softDelete: 'deletedAt' } })
    const after = async (work) => {
      await work()
      return seen.splice(0)
    }
    const ticket = Ticket.build()
    expect(await after(() => db.transaction(async () => (await ticket.save()).update({ title: 'a' })))).toEqual([
      'create',
      'create,destroy',
    ])
    expect(await after(() => ticket.update({ title: 'b' }))).toEqual(['update'])
    const undone = async () => (await ticket.destroy()).update({ deletedAt: null })
    expect(await after(() => db.transaction(undone))).toEqual(['update'])
    const gone = async () => (await ticket.update({ title: 'c' })).destroy()
    expect(await after(() => db.transaction(gone))).toEqual(['destroy', 'create,destroy'])
    expect(await after(() => Ticket.createAll([{}]))).toEqual(['create', 'create,destroy'])
  })

  it('runs after-commit hooks in a sandbox that asks for them, once for each transaction', async () => {
    const seen = []
    const { db, Ticket } = await tracker(env, { announce: [afterCommit({ on: 'update' }), into(seen)] })
    const work = async () => {
      const ticket = await Ticket.create({ title: 'a' })
      await ticket.update({ title: 'b' })
      await db.transaction(async () => (await ticket.update({ title: 'c' })).update({ title: 'd' }))
    }
    await db.sandbox(work)
    expect(seen).toEqual([])
    await db.sandbox(work, { afterCommit: true })
    expect(seen).toEqual([{ title: ['a', 'b'] }, { title: ['b', 'd'] }])
  })

  it('runs a method that is marked twice for either mark, and once', async () => {
    const seen = []
    const marks = [afterCommit({ on: ['create', 'update'] }), afterCommit({ on: ['update', 'destroy'] })]
    const { Ticket } = await tracker(env, { announce: [marks, () => seen.push('ran')] })
    await (await (await Ticket.create({})).update({ title: 'a' })).destroy()
    expect(seen).toHaveLength(3)
  })

  it('applies rules and beforeValidation by on and if', async () => {
    const fill = function () {
      this.views = 7
    }
    const rules = {
      title: validates({ presence: true, on: 'update', if: (ticket) => ticket.status === 'done' }),
      secret: validates({ presence: true, on: 'create' }),
    }
    const { Ticket } = await tracker(env, { fill: [beforeValidation({ on: 'create' }), fill] }, { rules })
    await expect(Ticket.create({})).rejects.toMatchObject({ errors: { secret: ["can't be blank"] } })
    const ticket = await Ticket.create({ secret: 's', status: 'done' })
    expect(ticket.views).toBe(7)
    await expect(ticket.save()).rejects.toMatchObject({ errors: { title: ["can't be blank"] } })
    await ticket.update({ status: 'open', secret: null, views: 0 })
    expect(ticket.views).toBe(0)
  })

  it('refuses an if that must be awaited, and an on that cannot happen', async () => {
    const { Ticket } = await tracker(env, { check: [beforeSave({ if: async () => false }), () => {}] })
    await expect(Ticket.create({})).rejects.toThrow('The option if of')
    expect(() => beforeValidation({ on: 'destroy' })).toThrow('Pass "create" or "update", or a list of them.')
    expect(() => afterSave({ on: 'create' })).toThrow(ConfigurationError)
    expect(() => validates({ uniqueness: {} })).toThrow(ConfigurationError)
  })

  it('keeps a value unique among the rows of where, also when a row comes among them', async () => {
    const rules = { title: validates({ uniqueness: { where: (q) => q.where({ deletedAt: null, status: 'open' }) } }) }
    const { Ticket } = await tracker(env, {}, { rules, options: { softDelete: 'deletedAt' } })
    const taken = { errors: { title: ['has already been taken'] } }
    const gone = await (await Ticket.create({ title: 'a' })).destroy()
    await Ticket.create({ title: 'a' })
    await expect(Ticket.create({ title: 'a' })).rejects.toMatchObject(taken)
    const done = await Ticket.create({ title: 'a', status: 'done' })
    await done.update({ views: 1 })
    await expect(done.update({ status: 'open' })).rejects.toMatchObject(taken)
    await expect(gone.update({ deletedAt: null })).rejects.toMatchObject(taken)
  })

  it('checks a uniqueness rule when its if becomes true', async () => {
    const rules = { title: validates({ uniqueness: true, if: (ticket) => ticket.status === 'done' }) }
    const { Ticket } = await tracker(env, {}, { rules })
    const [, second] = await Ticket.createAll([{ title: 'a' }, { title: 'a' }])
    await expect(second.update({ status: 'done' })).rejects.toThrow('has already been taken')
  })

  it('leaves out what others wrote, where a trigger has the row read again', async () => {
    const trigger = {
      mysql: 'create trigger a before update on tickets for each row set new.title = new.title',
      sqlite: 'create trigger a before update on tickets begin select 1; end',
      postgres: `create function same() returns trigger language plpgsql as $$ begin return new; end $$;
                 create trigger a before update on tickets for each row execute function same()`,
    }[env.dialect]
    const Ticket = define(await withTables(env, ...TABLES, trigger), 'Ticket', COLUMNS)
    const ticket = await Ticket.create({})
    await Ticket.all().updateAll({ title: 'theirs', views: 5 })
    await ticket.update({ status: 'done', views: increment(1) })
    expect(ticket.title).toBe('theirs')
    expect(savedChanges(ticket)).toEqual({ status: ['open', 'done'], views: [5, 6] })
  })

  it('shares columns, associations, rules and hooks by a mixin', async () => {
    const db = await withTables(env, ...TABLES)
    function Titled(Parent) {
      class WithTitle extends Parent {
        @validates({ presence: true }) @column() title
        @hasAndBelongsToMany() tags
        @beforeSave()
        shout() {
          this.title = this.title.toUpperCase()
        }
      }
      return WithTitle
    }
    @model()
    class Ticket extends Titled(Model) {
      @column() id
    }
    Ticket.use(db)
    await named(define(db, 'Tag', ['id', 'name']), 'a')
    await expect(Ticket.create({})).rejects.toThrow("title can't be blank")
    await Ticket.create({ title: 'a', tags: [1] })
    expect(await Ticket.whereHas('tags').pluck('title')).toEqual(['A'])
  })
})
