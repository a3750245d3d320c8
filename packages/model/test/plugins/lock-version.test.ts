import { eachDatabase } from '@joinery/testkit'
import { belongsTo, hasAndBelongsToMany, hasMany, hasOne } from 'joinery'
import { describe, expect, it } from 'vitest'
import { define, names, rowsIn, withTables } from '../associations/support.ts'
import { overlapping, refuses, rolledBack } from '../support.ts'

const KEPT_UP = 'lock_version integer not null default 0, updated_at timestamp, deleted_at timestamp'
const COLUMNS = ['id', 'name', 'lockVersion', 'updatedAt', 'deletedAt']

/** A desk, and the papers a to d. Every model has a version and keeps its deleted rows. */
async function desks(env, associations) {
  const db = await withTables(
    env,
    `create table desks ($id, name text, ${KEPT_UP})`,
    `create table papers ($id, name text, desk_id integer references desks, position integer, ${KEPT_UP})`,
    `create table loans ($id, name text, desk_id integer references desks, paper_id integer references papers, position integer, ${KEPT_UP})`,
    'create table desks_papers (desk_id integer references desks, paper_id integer references papers)',
    "insert into desks (name) values ('desk')",
    "insert into papers (name) values ('a'), ('b'), ('c'), ('d')",
  )
  const options = { softDelete: 'deletedAt' }
  const listed = [...COLUMNS, 'deskId', 'position']
  const Paper = define(db, 'Paper', listed, { desk: belongsTo() }, options)
  const Loan = define(db, 'Loan', listed, { desk: belongsTo(), paper: belongsTo() }, options)
  const Desk = define(db, 'Desk', COLUMNS, associations, options)
  return { db, Desk, Paper, Loan }
}

const valuesOf = (records) => records.map((record) => ({ ...record.toJSON(), changes: record.changes }))

const storedValuesOf = async (records) =>
  valuesOf(await Promise.all(records.map((record) => record.constructor.withDeleted().find(record.id))))

// The desk holds a, b and c.
const EDITS = {
  push: (desk, [, , , d]) => desk.papers.push(d),
  add: (desk, [a, , , d]) => desk.papers.add(a, d),
  delete: (desk, [a]) => desk.papers.delete(a),
  'delete by id': (desk) => desk.papers.delete(1),
  destroy: (desk, [a]) => desk.papers.destroy(a),
  clear: (desk) => desk.papers.clear(),
  replace: (desk, [a, , c, d]) => desk.papers.replace([d, c, a]),
  'replace by ids': (desk) => desk.papers.replace([3, 1]),
  update: (desk, [a, , c, d]) => desk.update({ papers: [d, c, a] }),
  move: (desk, [, , c]) => desk.papers.move(c, 0),
  "the owner's destroy": (desk) => desk.destroy(),
}

eachDatabase((env) => {
  describe.each([undefined, 'nullify', 'deleteAll', 'destroy'])('members with dependent: %s', (dependent) => {
    async function filled() {
      const world = await desks(env, { papers: hasMany({ dependent, position: 'position' }) })
      await world.db.query('update papers set desk_id = 1, position = id - 1 where id < 4')
      const desk = await world.Desk.find(1)
      return { ...world, desk, papers: [...(await desk.papers), await world.Paper.find(4)] }
    }

    it.each(Object.keys(EDITS))(
      'hold their old values after a rollback, and the stored ones after %s',
      async (edit) => {
        const { db, desk, papers } = await filled()
        const before = valuesOf(papers)
        await rolledBack(db, () => EDITS[edit](desk, papers))
        expect(valuesOf(papers)).toEqual(before)
        await EDITS[edit](desk, papers)
        expect(valuesOf(papers)).toEqual(await storedValuesOf(papers))
        for (const paper of papers) await paper.update({ name: 'saved', deletedAt: null })
      },
    )

    it('hold the stored values where the argument is another copy than the loaded one', async () => {
      const { Paper, desk, papers } = await filled()
      const [a, c] = [await Paper.find(1), await Paper.find(3)]
      await desk.papers.delete(a)
      expect(valuesOf([a, ...papers])).toEqual(await storedValuesOf([a, ...papers]))
      await desk.papers.move(c, 0)
      expect(valuesOf([c, ...papers])).toEqual(await storedValuesOf([c, ...papers]))
    })

    it.each(Object.keys(EDITS))('stay stale through %s', async (edit) => {
      const { Paper, desk, papers } = await filled()
      for (const other of await Paper.all()) await other.update({ name: 'newer' })
      // An edit that saves or destroys the copy itself may refuse it already.
      await EDITS[edit](desk, papers).catch((error) => expect(error.name).toBe('StaleObjectError'))
      for (const paper of papers)
        await refuses(() => paper.update({ name: 'older', deletedAt: null }), 'StaleObjectError')
      expect(await Paper.withDeleted().distinct().pluck('name')).toEqual(['newer'])
    })

    it('hold the stored values after set on a hasOne', async () => {
      const { Desk, Paper } = await desks(env, { paper: hasOne({ dependent }) })
      const [desk, papers] = [await Desk.find(1), await Paper.order('id')]
      for (const paper of [papers[0], papers[1], null]) {
        const inHand = [await desk.paper, paper].filter(Boolean)
        await desk.paper.set(paper)
        expect(valuesOf(inHand)).toEqual(await storedValuesOf(inHand))
      }
    })
  })

  it.each(['delete', 'destroy', 'clear', 'replace', 'move'])(
    'gives loaded link records the stored values after %s through them',
    async (edit) => {
      const { Desk, Paper } = await desks(env, {
        loans: hasMany(),
        papers: hasMany({ through: 'loans', position: 'position' }),
      })
      const [desk, papers] = [await Desk.find(1), await Paper.order('id')]
      await desk.papers.push(papers.slice(0, 3))
      const loans = [...(await desk.loans)]
      await EDITS[edit](desk, papers)
      expect(valuesOf(loans)).toEqual(await storedValuesOf(loans))
    },
  )

  describe.each(['nullify', 'deleteAll', 'destroy'])('a tree with dependent: %s', (dependent) => {
    /** A desk with the papers a to c, of which each is the parent of the next. */
    async function tree(options = {}) {
      const db = await withTables(
        env,
        `create table desks ($id, name text, ${KEPT_UP})`,
        `create table papers ($id, name text, desk_id integer, parent_id integer, ${KEPT_UP})`,
        "insert into desks (name) values ('desk')",
        "insert into papers (name, desk_id, parent_id) values ('a', 1, null), ('b', 1, 1), ('c', 1, 2)",
      )
      const children = hasMany({ className: 'Paper', foreignKey: 'parent_id', dependent })
      const Paper = define(db, 'Paper', [...COLUMNS, 'deskId', 'parentId'], { children }, options)
      const Desk = define(db, 'Desk', COLUMNS, { papers: hasMany({ dependent: 'destroy' }) }, options)
      return { db, Desk, Paper }
    }

    const DESTROYS = {
      destroyAll: ({ Paper }) => Paper.order('id').destroyAll(),
      "the owner's destroy": async ({ Desk }) => (await Desk.find(1)).destroy(),
      'destroy of loaded members': async ({ Desk }) => {
        const desk = await Desk.find(1)
        await desk.papers.destroy(await desk.papers)
      },
    }

    it.each(Object.keys(DESTROYS))('does not take its own writes for those of someone else in %s', async (call) => {
      const world = await tree()
      await DESTROYS[call](world)
      expect(await rowsIn(world.db, 'select name from papers')).toEqual([])
    })

    it.each(Object.keys(DESTROYS))('is soft-deleted by %s, and then purged', async (call) => {
      const world = await tree({ softDelete: 'deletedAt' })
      await DESTROYS[call](world)
      expect([await world.Paper.count(), await world.Paper.withDeleted().count()]).toEqual([0, 3])
      await world.Paper.order('id').purge()
      expect(await rowsIn(world.db, 'select name from papers')).toEqual([])
    })

    it.each([{}, { softDelete: 'deletedAt' }])(
      'destroys a row that is its own child, unless it is stale (%j)',
      async (options) => {
        const { db, Paper } = await tree(options)
        await db.query('update papers set parent_id = 1 where id = 1')
        const [stale, paper] = [await Paper.find(1), await Paper.find(1)]
        await paper.update({ name: 'newer' })
        await expect(stale.destroy()).rejects.toMatchObject({ name: 'StaleObjectError' })
        expect(await Paper.count()).toBe(3)
        await paper.children
        await paper.destroy()
        expect(await Paper.order('id').pluck('name')).toEqual(
          { nullify: ['b', 'c'], deleteAll: ['c'], destroy: [] }[dependent],
        )
      },
    )

    it('is restored through the records that destroyAll gave', async () => {
      const { Paper } = await tree({ softDelete: 'deletedAt' })
      const papers = await Paper.order('id').destroyAll()
      // A child that its parent's deleteAll reached first has missed that write's version.
      if (dependent === 'deleteAll') for (const paper of papers.slice(1)) await paper.reload()
      expect(valuesOf(papers)).toEqual(await storedValuesOf(papers))
      for (const paper of papers) await paper.update({ deletedAt: null })
      expect(await Paper.count()).toBe(3)
    })

    it('is not destroyed through a copy that was stale before', async () => {
      const { Desk, Paper } = await tree()
      const [desk, papers] = [await Desk.find(1), await Paper.order('id')]
      await (await Paper.find(1)).update({ name: 'newer' })
      await refuses(() => desk.papers.destroy(papers), 'StaleObjectError')
      expect(await Paper.order('id').pluck('parentId')).toEqual([null, 1, 2])
    })
  })

  describe.each([
    ['hasAndBelongsToMany', () => ({ papers: hasAndBelongsToMany() })],
    ['through', () => ({ loans: hasMany(), papers: hasMany({ through: 'loans' }) })],
    ['hasMany', () => ({ papers: hasMany() })],
  ])('a form with a list (%s)', (_, associations) => {
    async function forms() {
      const { db, Desk } = await desks(env, associations())
      const stored = async () => [
        ...(await rowsIn(db, 'select lock_version from desks')),
        ...names(await (await Desk.find(1)).papers),
      ]
      return { db, Desk, stored, one: await Desk.find(1), other: await Desk.find(1) }
    }

    it.each([
      ['update', (desk, attributes) => desk.update(attributes)],
      [
        'assign and save',
        (desk, attributes) => {
          desk.assign(attributes)
          return desk.save()
        },
      ],
    ])('checks and raises the version that is given to %s', async (_, submit) => {
      const { Desk, one, other, stored } = await forms()
      await submit(one, { lockVersion: 0, papers: [1] })
      expect([one.lockVersion, await stored()]).toEqual([1, ['1', 'a']])
      for (const desk of [other, await Desk.find(1)])
        await refuses(() => submit(desk, { lockVersion: '0', papers: [2] }), 'StaleObjectError')
      expect(await stored()).toEqual(['1', 'a'])
    })

    it('raises the version once, whether the list is the same, empty or comes with a column', async () => {
      const { one, stored } = await forms()
      await one.update({ lockVersion: 0, name: 'new', papers: [1] })
      await one.update({ lockVersion: 1, papers: [1] })
      await one.update({ lockVersion: 2, papers: [] })
      expect([one.lockVersion, await stored()]).toEqual([3, ['3']])
    })

    it('lets one of two forms win when they arrive together', async () => {
      const { db, one, other, stored } = await forms()
      const outcomes = await overlapping(
        db,
        () => one.update({ lockVersion: 0, papers: [1] }),
        () => other.update({ lockVersion: 0, papers: [2] }),
      )
      expect([outcomes.map(({ reason }) => reason?.name), await stored()]).toEqual([
        [undefined, 'StaleObjectError'],
        ['1', 'a'],
      ])
    })

    it('keeps the version when the list is refused or rolled back', async () => {
      const { db, one, stored } = await forms()
      await refuses(() => one.update({ lockVersion: 0, papers: [9] }), 'RecordNotFound')
      await rolledBack(db, () => one.update({ lockVersion: 0, papers: [1] }))
      expect([one.lockVersion, await stored()]).toEqual([0, ['0']])
    })

    it('leaves the version alone where none is given', async () => {
      const { one, other, stored } = await forms()
      await one.update({ lockVersion: 0 })
      await one.update({ papers: [1] })
      await other.update({ papers: [2] })
      await one.papers.add(3)
      expect([one.lockVersion, await stored()]).toEqual([0, ['0', 'b', 'c']])
    })
  })
})
