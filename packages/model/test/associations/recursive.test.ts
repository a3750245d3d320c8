import { randomUUID } from 'node:crypto'
import { eachDatabase } from '@joinery/testkit'
import {
  afterDestroy,
  belongsTo,
  ConfigurationError,
  hasAndBelongsToMany,
  hasMany,
  hasOne,
  model,
  not,
  sql,
} from 'joinery'
import { describe, expect, it } from 'vitest'
import { define, names, rolledBack, rowsIn, statements, withTables } from './support.ts'

const overEdges = () =>
  hasAndBelongsToMany({ className: 'Node', joinTable: 'edges', foreignKey: 'from_id', associationForeignKey: 'to_id' })

const repeating = (through, options = {}) => hasMany({ through, recursive: true, ...options })
const children = (options = {}) => hasMany({ className: 'Node', foreignKey: 'parent_id', ...options })
const text = (records) => names(records).join('')
const namesIn = async (relation) => (await relation.pluck('name')).join('')

eachDatabase((env) => {
  const isMariadb = env.server === 'mariadb'

  async function setUp(members = {}, options = {}) {
    const db = await withTables(
      env,
      'create table nodes ($id, parent_id integer, name text, tenant integer, position integer, deleted_at timestamp)',
      'create index by_parent on nodes (parent_id)',
      'create table edges (from_id integer, to_id integer)',
      'create table links ($id, from_id integer, to_id integer)',
      'create table notes ($id, node_id integer, name text)',
    )
    const Node = define(
      db,
      'Node',
      ['id', 'parentId', 'name', 'tenant', 'position', 'deletedAt'],
      {
        parent: belongsTo({ className: 'Node' }),
        children: children(),
        descendants: repeating('children'),
        ancestors: repeating('parent'),
        targets: overEdges(),
        reachable: repeating('targets'),
        notes: hasMany(),
        ...members,
      },
      options,
    )
    const Note = define(db, 'Note', ['id', 'nodeId', 'name'], {
      node: belongsTo(),
      path: hasMany({ through: 'node', source: 'ancestors' }),
    })
    return { db, Node, Note }
  }

  //     a       g
  //    b c      h
  //   d e
  //   f
  async function forest(members = {}, options = {}) {
    const models = await setUp(members, options)
    const parents = [null, 1, 1, 2, 2, 4, null, 7]
    await models.Node.insertAll(parents.map((parentId, at) => ({ name: 'abcdefgh'[at], parentId, tenant: 1 })))
    const records = await models.Node.order('id')
    return { ...models, ...Object.fromEntries(records.map((record) => [record.name, record])) }
  }

  describe('a recursive association', () => {
    it('reads descendants and ancestors in one statement, in key order', async () => {
      const { db, a, c, f, Node } = await forest()
      expect(await statements(db, async () => expect(text(await a.descendants)).toBe('bcdef'))).toHaveLength(1)
      expect(text(await f.ancestors)).toBe('abd')
      expect([await c.descendants, await a.ancestors, await Node.build().descendants]).toEqual([[], [], []])
      expect(text(await Node.build({ parent: c }).ancestors)).toBe('ac')
    })

    it('reads like any collection', async () => {
      const { db, a, b, f, g, Node } = await forest()
      const all = a.descendants
      expect(await namesIn(all.where({ name: not('b') }))).toBe('cdef')
      expect(await namesIn(all.order({ name: 'desc' }).limit(2).offset(1))).toBe('ed')
      expect(await namesIn(all.whereMissing('children').distinct())).toBe('cef')
      expect(await namesIn(b.descendants.or(g.descendants).order('name'))).toBe('defh')
      expect([await all.count(), await all.sum('id'), await all.exists(6), await all.exists(8)]).toEqual([
        5,
        20,
        true,
        false,
      ])
      expect([(await all.first()).name, (await all.last()).name, await all.includes(f)]).toEqual(['b', 'f', true])
      expect(await Promise.all([a, b, f].map((node) => node.descendants.size()))).toEqual([5, 3, 0])
      expect(await namesIn(Node.where({ id: b.descendants }).order('id'))).toBe('def')
      const page = await all.order('name').paginate({ size: 3, after: null })
      expect(text((await all.order('name').paginate({ size: 3, after: page.next })).items)).toBe('ef')
      expect(await db.transaction(() => namesIn(b.descendants.lock()))).toBe('def')
    })

    it('preloads many owners in one statement for each association', async () => {
      const { db, Node } = await forest()
      let nodes = []
      const run = await statements(db, async () => {
        nodes = await Node.order('id').limit(7).preload('descendants', 'ancestors')
      })
      expect(run).toHaveLength(3)
      expect(nodes.map((node) => text(node.descendants.records))).toEqual(['bcdef', 'def', '', 'f', '', '', 'h'])
      expect(nodes.map((node) => text(node.ancestors.records))).toEqual(['', 'a', 'a', 'ab', 'ab', 'abd', ''])
      const last = await Node.where({ id: [1, 2, 7] })
        .order('id')
        .preload('descendants', (q) => q.order({ name: 'desc' }).limit(2).preload('parent'))
      expect(last.map((node) => text(node.descendants.records.map(({ parent }) => parent.record)))).toEqual([
        'db',
        'db',
        'g',
      ])
    })

    it('is selected as lists and counts, or refused on MariaDB', async () => {
      const { Node } = await forest()
      const selection = Node.where({ id: [1, 2, 6] })
        .order('id')
        .select((node) => ({
          size: node.descendants.count(),
          hasF: node.descendants.where({ name: 'f' }).exists(),
          path: node.ancestors.pluck('name'),
          last: node.descendants
            .order({ name: 'desc' })
            .limit(2)
            .select('name', (each) => ({ depth: each.ancestors.count() })),
        }))
      if (isMariadb) return expect(selection.toArray()).rejects.toThrow(/Node\.descendants is recursive, and MariaDB/)
      const last = [
        { name: 'f', depth: 3 },
        { name: 'e', depth: 2 },
      ]
      expect(await selection).toEqual([
        { size: 5, hasF: true, path: [], last },
        { size: 3, hasF: true, path: ['a'], last },
        { size: 0, hasF: false, path: ['a', 'b', 'd'], last: [] },
      ])
    })

    it('filters its owners', async () => {
      const { Node } = await forest()
      const all = Node.order('id')
      expect(await namesIn(all.whereHas('descendants', (q) => q.where({ name: 'f' })))).toBe('abd')
      expect(await namesIn(all.whereHas('ancestors', (q) => q.where({ name: 'b' })))).toBe('def')
      expect(await namesIn(all.whereMissing('ancestors', (q) => q.where({ name: 'a' })))).toBe('agh')
      expect(await namesIn(all.whereHas('descendants', (q) => q.offset(2)))).toBe('ab')
      expect(await namesIn(all.whereHas('descendants', (q) => q.whereHas('descendants')))).toBe('ab')
    })

    it('filters by a value of an outer row', async () => {
      const { Note } = await forest()
      await Note.insertAll([
        { nodeId: 1, name: 'f' },
        { nodeId: 1, name: 'h' },
      ])
      const counts = Note.order('id').select((note) => ({
        above: note.node.whereHas('descendants', (q) => q.where({ name: note.name })).pick('name'),
      }))
      expect(await counts).toEqual([{ above: 'a' }, { above: null }])
    })

    it('updates and deletes its members as a relation', async () => {
      const { db, Node, a, b, f } = await forest()
      expect(await f.ancestors.where({ name: not('b') }).updateAll({ position: 1 })).toBe(2)
      expect(await Node.whereHas('ancestors', (q) => q.where({ name: 'g' })).updateAll({ position: 2 })).toBe(1)
      expect(await b.descendants.all().deleteAll()).toBe(3)
      expect(await a.descendants.order({ name: 'desc' }).limit(1).deleteAll()).toBe(1)
      expect(await rowsIn(db, 'select name, position from nodes order by id')).toEqual(['a 1', 'b ', 'g ', 'h 2'])
    })

    it('serves as the through or the source of another association', async () => {
      const { Node, Note, a } = await forest({
        allNotes: hasMany({ through: 'descendants', source: 'notes' }),
        deeper: hasMany({ through: 'children', source: 'descendants' }),
        uncles: hasMany({ through: 'ancestors', source: 'children' }),
      })
      await Note.insertAll([1, 3, 6, 8].map((nodeId) => ({ nodeId, name: `${nodeId}` })))
      expect([text(await a.allNotes), text(await a.deeper), text(await (await Note.find(3)).path)]).toEqual([
        '36',
        'def',
        'abd',
      ])
      const nodes = await Node.where({ id: [1, 4] })
        .order('id')
        .preload('allNotes', 'deeper', 'uncles')
      expect(
        nodes.map((node) => [node.allNotes, node.deeper, node.uncles].map(({ records }) => text(records))),
      ).toEqual([
        ['36', 'def', ''],
        ['6', '', 'bcde'],
      ])
      expect((await Note.order('id').preload('path')).map(({ path }) => text(path.records))).toEqual([
        '',
        'a',
        'abd',
        'g',
      ])
      expect(await namesIn(Node.order('id').whereHas('allNotes', (q) => q.where({ name: '6' })))).toBe('abd')
      const counts = Note.order('id')
        .select((note) => ({ depth: note.path.count() }))
        .toArray()
      if (isMariadb) await expect(counts).rejects.toThrow(/Node\.ancestors is recursive, and MariaDB/)
      else expect((await counts).map(({ depth }) => depth)).toEqual([0, 1, 3, 1])
    })

    it('ends on a cycle, where a record is among its own members', async () => {
      const { db, Node, b } = await forest()
      await db.query('update nodes set parent_id = 4 where id = 1')
      expect([text(await b.ancestors), text(await b.descendants)]).toEqual(['abd', 'abcdef'])
      expect(await namesIn(Node.order('id').whereHas('descendants', (q) => q.where({ name: 'c' })))).toBe('abd')
    })

    it('gives each member of a graph once, however many ways lead to it', async () => {
      const { db, Node, a } = await forest()
      await db.query('insert into edges values (1, 2), (1, 2), (1, 3), (2, 4), (3, 4), (4, 5), (5, 4), (5, 99), (7, 7)')
      expect([text(await a.reachable), await a.reachable.count()]).toEqual(['bcde', 4])
      const nodes = await Node.order('id').preload('reachable', 'targets')
      expect(nodes.map((node) => text(node.reachable.records))).toEqual(['bcde', 'de', 'de', 'de', 'de', '', 'g', ''])
      expect(await namesIn(Node.order('id').whereHas('reachable', (q) => q.where({ name: ['b', 'g'] })))).toBe('ag')
    })

    it('repeats an association that goes through a link model', async () => {
      const { db, Node, a } = await forest({
        links: hasMany({ className: 'Link', foreignKey: 'from_id' }),
        linked: hasMany({ through: 'links', source: 'to' }),
        network: repeating('linked'),
      })
      await db.query('insert into links (from_id, to_id) values (1, 7), (7, 3), (3, 7)')
      define(db, 'Link', ['id', 'fromId'], { to: belongsTo({ className: 'Node' }) })
      expect(text(await a.network)).toBe('cg')
      expect(await namesIn(Node.order('id').whereHas('network', (q) => q.where({ name: 'c' })))).toBe('acg')
      await a.linked.add(2)
      expect(text(await a.network)).toBe('bcg')
    })

    it("stops at another tenant's row and at a deleted one, at any depth", async () => {
      const { db, Node, a, f } = await forest({}, { scope: (q) => q.where({ tenant: 1 }), softDelete: 'deletedAt' })
      const seen = async () => [
        await namesIn(a.descendants.all()),
        await namesIn(f.ancestors.all()),
        await namesIn(Node.order('id').whereHas('descendants', (q) => q.where({ name: 'f' }))),
      ]
      await db.query('update nodes set tenant = 2 where id = 2')
      expect(await seen()).toEqual(['c', 'd', 'd'])
      expect(await namesIn(a.descendants.unscoped())).toBe('bcdef')
      await db.query('update nodes set tenant = 1')
      await Node.where({ name: 'd' }).deleteAll()
      expect(await seen()).toEqual(['bce', '', ''])
      expect(await namesIn(a.descendants.withDeleted())).toBe('bcdef')
    })

    it("applies the repeated association's scope at every step, with its limit", async () => {
      const { Node, a } = await forest({
        some: children({ scope: (q) => q.where({ name: not('d') }).order({ name: 'desc' }) }),
        someBelow: repeating('some'),
        eldest: hasOne({ className: 'Node', foreignKey: 'parent_id' }),
        heirs: repeating('eldest'),
      })
      expect([text(await a.someBelow), text(await a.heirs)]).toEqual(['bce', 'bdf'])
      expect((await Node.order('id').limit(3).preload('heirs')).map(({ heirs }) => text(heirs.records))).toEqual([
        'bdf',
        'df',
        '',
      ])
      expect(await namesIn(Node.order('id').whereHas('heirs', (q) => q.where({ name: ['d', 'c'] })))).toBe('ab')
      if (isMariadb) return
      const heirs = await Node.order('id').select((node) => ({ names: node.heirs.pluck('name') }))
      expect(heirs.map(({ names }) => names.join(''))).toEqual(['bdf', 'df', '', 'f', '', '', 'h', ''])
    })

    it('applies the conditions of its own scope at every step, and the order and limit to the whole', async () => {
      const scope = (q) =>
        q
          .where({ name: not('d') })
          .order({ name: 'desc' })
          .limit(2)
      const { Node, a } = await forest({ some: repeating('children', { scope }) })
      expect(text(await a.some)).toBe('ec')
      expect(await namesIn(Node.order('id').whereHas('some', (q) => q.where({ name: ['b', 'f'] })))).toBe('d')
    })

    it('lets a scope in SQL name the columns without their table', async () => {
      const { a } = await forest({
        some: children({ scope: (q) => q.where(sql`name <> ${'d'} or id = ${0}`) }),
        someBelow: repeating('some'),
      })
      expect(await namesIn(a.someBelow.where(sql`id > ${2}`).order(sql`name desc`))).toBe('ec')
    })

    it('gives each member its own class, and follows one class where it is told to', async () => {
      const db = await withTables(env, 'create table nodes ($id, parent_id integer, type text)')
      const members = {
        children: children(),
        descendants: repeating('children'),
        folders: repeating('children', { className: 'Folder' }),
      }
      const Node = define(db, 'Node', ['id', 'parentId', 'type'], members, { inheritance: 'type' })
      class Folder extends Node {}
      model()(Folder)
      const root = await Folder.create()
      const folder = await root.children.where({ type: 'Folder' }).create()
      await (await folder.children.create()).children.create({ type: 'Folder' })
      expect((await root.descendants).map((node) => node.constructor)).toEqual([Folder, Node, Folder])
      expect(await root.folders.ids()).toEqual([folder.id])
      expect(await Folder.whereHas('folders').ids()).toEqual([root.id])
    })

    it('repeats an ordered list', async () => {
      const { Node } = await setUp({ children: children({ position: 'position' }) })
      const root = await Node.create()
      const [a, b] = [await root.children.create({ name: 'a' }), await root.children.create({ name: 'b' })]
      await a.children.create({ name: 'c' })
      await root.children.move(b, 0)
      expect(text(await root.descendants)).toBe('abc')
      expect(await namesIn(root.descendants.order('parentId', 'position'))).toBe('bac')
    })

    it('is read again after its owner has changed the table', async () => {
      const { db, a, b, c, f, g, h } = await forest()
      const after = async (members, edit) => {
        await members
        await edit()
        return text(await members)
      }
      expect(await after(g.descendants, () => g.children.create({ name: 'i' }))).toBe('hi')
      expect(await after(g.descendants, () => g.children.push(b))).toBe('bdefhi')
      expect(await after(g.descendants, () => g.children.delete(b))).toBe('hi')
      expect(await after(g.descendants, () => g.children.where({ name: 'i' }).deleteAll())).toBe('h')
      expect(await after(g.descendants, () => c.update({ parent: g }))).toBe('ch')
      expect(await after(f.ancestors, () => f.update({ parentId: h.id }))).toBe('gh')
      expect(await after(f.ancestors, () => a.children.push(f))).toBe('a')
      expect(await after(a.reachable, () => a.targets.replace([g]))).toBe('g')
      await after(g.descendants, () => rolledBack(db, () => after(g.descendants, () => g.children.clear())))
      expect(text(await g.descendants)).toBe('ch')
    })

    it('cannot be edited', async () => {
      const { a, g } = await forest()
      const edits = [
        () => a.descendants.push(g),
        () => a.ancestors.add(g),
        () => a.reachable.replace([g]),
        () => a.descendants.clear(),
        () => a.descendants.where({ name: 'x' }).create(),
        () => a.update({ descendants: [g] }),
      ]
      for (const edit of edits) await expect(edit()).rejects.toThrow(/is recursive, so it can only be read/)
    })

    it('refuses to repeat what does not lead back to its table', async () => {
      const { a } = await forest({
        odd: repeating('notes'),
        twice: repeating('descendants'),
        misnamed: repeating('children', { className: 'Note' }),
      })
      await expect(a.odd.count()).rejects.toThrow(/Node\.odd cannot repeat Node\.notes, which leads to Note/)
      await expect(a.twice.count()).rejects.toThrow(/Node\.descendants, which is recursive itself/)
      await expect(a.misnamed.count()).rejects.toThrow(ConfigurationError)
    })

    it('is handed to Kysely, except where the server would cut it short', async () => {
      const { b } = await forest()
      if (isMariadb) expect(() => b.descendants.toKysely()).toThrow(/cut short/)
      else expect(text(await b.descendants.toKysely().execute())).toBe('def')
    })

    it.each([
      ['text', ['a', `b${'é'.repeat(200)}`, 'c,"d"', 'd']],
      ['uuid', [randomUUID(), randomUUID(), randomUUID(), randomUUID()]],
      ['bigint', [1n, 2n ** 53n + 1n, 2n ** 53n + 2n, 2n ** 63n - 1n]],
    ])('follows %s keys, primary or not', async (type, keys) => {
      const db = await withTables(
        env,
        `create table nodes (id ${type} primary key, parent_id ${type}, name text)`,
        `create table parts ($id, code ${type} unique, parent_id ${type}, name text)`,
      )
      const options = type === 'bigint' ? { type } : undefined
      for (const [className, primaryKey] of [
        ['Node', 'id'],
        ['Part', 'code'],
      ]) {
        const Class = define(
          db,
          className,
          [...(primaryKey === 'id' ? [] : ['id']), [primaryKey, options], ['parentId', options], 'name'],
          {
            parent: belongsTo({ className, primaryKey }),
            children: children({ className, primaryKey }),
            descendants: repeating('children'),
            ancestors: repeating('parent'),
          },
        )
        await Class.insertAll(
          keys.map((key, at) => ({ [primaryKey]: key, parentId: keys[at - 1] ?? null, name: `${at}` })),
        )
        const byName = (q) => q.order('name')
        const all = await byName(Class).preload('descendants', byName).preload('ancestors', byName)
        expect(all.map(({ descendants }) => text(descendants.records))).toEqual(['123', '23', '3', ''])
        expect(all.map(({ ancestors }) => text(ancestors.records))).toEqual(['', '0', '01', '012'])
        expect(await namesIn(byName(all[0].descendants))).toBe('123')
        expect(await namesIn(byName(Class).whereHas('descendants', (q) => q.where({ name: '2' })))).toBe('01')
        expect(await namesIn(byName(Class).whereHas('ancestors', (q) => q.where({ name: '1' })))).toBe('23')
        if (isMariadb) continue
        const sizes = await byName(Class).select((each) => ({ size: each.descendants.count() }))
        expect(sizes.map(({ size }) => size)).toEqual([3, 2, 1, 0])
      }
    })

    it('gives a member once where links spell a key in two ways', async () => {
      const type = { sqlite: 'text collate nocase', postgres: 'citext', mysql: 'text' }[env.dialect]
      const db = await withTables(
        env,
        ...(env.dialect === 'postgres' ? ['create extension if not exists citext'] : []),
        `create table nodes (name ${type} primary key)`,
        'create table edges (from_id text, to_id text)',
        "insert into nodes values ('a'), ('b'), ('c'), ('d')",
        "insert into edges values ('a', 'B'), ('A', 'c'), ('b', 'd'), ('C', 'D')",
      )
      const Node = define(db, 'Node', ['name'], {
        targets: overEdges(),
        reachable: repeating('targets'),
      })
      expect(text(await (await Node.find('a')).reachable)).toBe('bcd')
      expect((await Node.order('name').preload('reachable')).map(({ reachable }) => text(reachable.records))).toEqual([
        'bcd',
        'd',
        'd',
        '',
      ])
      expect(await namesIn(Node.order('name').whereHas('reachable', (q) => q.where({ name: 'd' })))).toBe('abc')
    })
  })

  describe('a deep or cyclic tree', () => {
    const LEVELS = 10_000
    const chain = (Node) =>
      Node.insertAll(Array.from({ length: LEVELS }, (_, at) => ({ id: at + 1, parentId: at || null })))

    it('is read and written to its last level', async () => {
      const { Node } = await setUp()
      await chain(Node)
      const [root, leaf] = await Node.where({ id: [1, LEVELS] })
        .order('id')
        .preload('descendants', 'ancestors')
      expect([root.descendants.records.length, leaf.ancestors.records.length]).toEqual([LEVELS - 1, LEVELS - 1])
      expect([await root.descendants.count(), await root.descendants.count()]).toEqual([LEVELS - 1, LEVELS - 1])
      expect(await Node.whereHas('descendants', (q) => q.where({ id: LEVELS })).count()).toBe(LEVELS - 1)
      if (!isMariadb)
        expect(await Node.where({ id: 1 }).select((node) => ({ size: node.descendants.count() }))).toEqual([
          { size: LEVELS - 1 },
        ])
      expect(await leaf.ancestors.updateAll({ name: 'x' })).toBe(LEVELS - 1)
      expect(await root.descendants.all().deleteAll()).toBe(LEVELS - 1)
    })

    it('gives a loop every member, though the loop cuts the tree', async () => {
      const { Node } = await setUp()
      await chain(Node)
      let count = 0
      for await (const node of (await Node.find(1)).descendants) if (count++ === 0) await node.update({ parent: null })
      expect(count).toBe(LEVELS - 1)
    })

    it('is destroyed to its last level', async () => {
      const { Node } = await setUp({ children: children({ dependent: 'destroy' }), targets: [], reachable: [] })
      await chain(Node)
      await (await Node.find(1)).destroy()
      expect(await Node.count()).toBe(0)
    }, 300_000)

    it.each([{}, { softDelete: 'deletedAt' }])('runs each destroy hook of a cycle once, with %o', async (options) => {
      const destroyed = []
      const { db, Node, a } = await forest({ children: children({ dependent: 'destroy' }), note: hook }, options)
      await db.query('update nodes set parent_id = 2 where id = 1')
      await a.destroy()
      expect(destroyed.sort().join('')).toBe('abcdef')
      expect(await namesIn(Node.order('id'))).toBe('gh')

      function hook(prototype, name) {
        prototype[name] = function () {
          destroyed.push(this.name)
        }
        afterDestroy()(prototype, name, Object.getOwnPropertyDescriptor(prototype, name))
      }
    })
  })
})
