import { eachDatabase, postgres } from '@joinery/testkit'
import { beforeCreate, belongsTo, hasAndBelongsToMany, hasMany, Schema } from 'joinery'
import { CompiledQuery } from 'kysely'
import { describe, expect, it } from 'vitest'
import { define, names, rowsIn, withTables } from '../associations/support.ts'
import { rolledBack } from '../support.ts'

const position = 'position'

const KINDS = {
  hasMany: ['cards', () => ({ cards: hasMany({ position }) })],
  through: ['pins', () => ({ pins: hasMany(), cards: hasMany({ through: 'pins', position }) })],
  hasAndBelongsToMany: ['boards_cards', () => ({ cards: hasAndBelongsToMany({ position }) })],
}

/** Two boards, with the cards abc and xy. `index` makes positions unique, and is the end of that statement. */
async function boards(env, kind, { type = 'integer', index = undefined } = {}) {
  const [table, associations] = KINDS[kind]
  const listed = `board_id integer, position ${type}, deleted_at timestamp`
  const db = await withTables(
    env,
    'create table boards ($id, name text)',
    `create table cards ($id, name text, ${listed})`,
    `create table pins ($id, card_id integer, ${listed})`,
    `create table boards_cards (card_id integer, ${listed})`,
  )
  if (index !== undefined) {
    const where = index.replace('where ', '') || undefined
    await new Schema(db).addIndex(table, ['board_id', 'position'], { unique: true, name: 'by_position', where })
  }
  const [columns, options] = [['id', 'boardId', 'position', 'deletedAt'], { softDelete: 'deletedAt' }]
  const Card = define(db, 'Card', [...columns, 'name'], { board: belongsTo() }, options)
  const Pin = define(db, 'Pin', columns, { board: belongsTo(), card: belongsTo() }, options)
  const Board = define(db, 'Board', ['id', 'name'], associations())
  const filled = (letters) => Board.create({ cards: [...letters].map((name) => Card.build({ name })) })
  const [board, other] = [await filled('abc'), await filled('xy')]
  const order = async ({ id }) => names(await (await Board.find(id)).cards).join('')
  const positions = ({ id }) =>
    rowsIn(db, `select position from ${table} where board_id = ${id} and deleted_at is null order by 1`)
  return { db, table, Board, Card, Pin, board, other, order, positions }
}

function saveWith(record, attributes) {
  record.assign(attributes)
  return record.save()
}

eachDatabase((env) => {
  it('gives a position to a row that a beforeCreate hook puts in a list', async () => {
    const { db, board, order } = await boards(env, 'hasMany')
    const Card = define(db, 'Card', ['id', 'name', 'boardId', 'position'], { file: beforeCreate() })
    Card.prototype.file = function () {
      this.boardId = board.id
    }
    await Card.create({ name: 'd' })
    expect(await order(board)).toBe('abcd')
  })

  it("saves a row while another model's list lacks its link class", async () => {
    const { db, Card, board, order } = await boards(env, 'hasMany')
    const cards = hasMany({ through: 'slots', className: 'Card', position })
    define(db, 'Shelf', ['id'], { slots: hasMany(), cards })
    await Card.create({ name: 'd', board })
    expect(await order(board)).toBe('abcd')
  })

  describe.each([undefined, ''])('a row that changes lists (unique index: %j)', (index) => {
    // Its old position, 2, is also the next one of the other list.
    it.each([
      ['update', (card, board) => card.update({ board })],
      ['update of the key', (card, board) => card.update({ boardId: board.id })],
      ['save', (card, board) => saveWith(card, { board })],
      ['push', (card, board) => board.cards.push(card)],
      ['add', (card, board) => board.cards.add(card)],
      ['replace', (card, board) => board.cards.replace([4, 5, card])],
    ])('goes to the end by %s, whatever position the record remembers', async (_, transfer) => {
      const { Card, board, other, order, positions } = await boards(env, 'hasMany', { index })
      const card = await Card.find(3)
      await board.cards.move(3, 0)
      await transfer(card, other)
      expect([await order(board), await order(other), await positions(other), card.position]).toEqual([
        'ab',
        'xyc',
        ['0', '1', '2'],
        2,
      ])
    })

    it('goes to the end after it was itself moved', async () => {
      const { Card, board, other, order } = await boards(env, 'hasMany', { index })
      const card = await Card.find(3)
      await board.cards.move(card, 0)
      await card.update({ board: other })
      expect(await order(other)).toBe('xyc')
    })

    it('goes to the end when it is pushed with a member, which keeps its place', async () => {
      const { Card, board, order, positions } = await boards(env, 'hasMany', { index })
      await board.cards.push(await Card.find(1), await Card.find(4))
      expect([await order(board), await positions(board)]).toEqual(['abcx', ['0', '1', '2', '3']])
    })

    it('goes to the end as a link record too', async () => {
      const { Pin, board, other, order } = await boards(env, 'through', { index })
      const pin = await Pin.find(3)
      await board.cards.move(3, 0)
      await pin.update({ board: other })
      expect(await order(other)).toBe('xyc')
    })
  })

  describe.each([
    ['hasMany', 'Card', 'cards', {}],
    ['through', 'Pin', 'pins', { card: null }],
  ])('a given position (%s)', (kind, name, collection, rest) => {
    it.each([
      ['update', (record, board) => record.update({ boardId: board.id, position: 0 })],
      ['update with the record', (record, board) => record.update({ position: '0', board })],
      ['assign', (record, board) => saveWith(record, { boardId: board.id, position: 0 })],
    ])('is stored by %s, though it equals the old one', async (_, transfer) => {
      const { other, positions, [name]: Class } = await boards(env, kind)
      const record = await Class.find(1)
      await transfer(record, other)
      expect([record.position, await positions(other)]).toEqual([0, ['0', '0', '1']])
    })

    it('holds for its own save alone', async () => {
      const { other, positions, [name]: Class } = await boards(env, kind)
      const record = await Class.find(1)
      await record.update({ position: 0 })
      await record.update({ board: other })
      expect(await positions(other)).toEqual(['0', '1', '2'])
    })

    it.each([
      ['create', (Class, board, given) => Class.create({ board, ...given })],
      ['createAll', (Class, board, given) => Class.createAll([{ board, ...given }])],
      ['findOrCreateBy', (Class, board, given) => Class.findOrCreateBy({ board, ...given })],
      ["the collection's create", (_, board, given) => board[collection].create(given)],
      ["the collection's build", (_, board, given) => board[collection].build(given) && board.save()],
      ['push of a built record', (Class, board, given) => board[collection].push(Class.build(given))],
    ])('is stored by %s', async (_, create) => {
      const { other, positions, [name]: Class } = await boards(env, kind, { type: 'integer default 0' })
      await create(Class, other, { ...rest, position: 7 })
      await Class.where({ boardId: other.id, position: 0 }).updateAll({ position: 3 })
      // A position that is also the column's default still counts as given.
      await create(Class, other, { ...rest, position: 0 })
      expect(await positions(other)).toEqual(['0', '1', '3', '7'])
    })

    it('is the only one that a bulk write stores', async () => {
      const { [name]: Class } = await boards(env, kind)
      await Class.insertAll([{ boardId: 2 }])
      await Class.where({ id: 1 }).updateAll({ boardId: 2 })
      expect(
        await Class.where({ id: [1, 6] })
          .order('id')
          .pluck('position'),
      ).toEqual([0, null])
    })
  })

  describe.each([
    [
      'a polymorphic owner',
      { subject: belongsTo({ polymorphic: true }) },
      { as: 'subject' },
      (subject) => ({ subject }),
    ],
    [
      'a polymorphic owner and no belongsTo',
      {},
      { as: 'subject' },
      ({ id }) => ({ subjectId: id, subjectType: 'Room' }),
    ],
    ['no belongsTo', {}, { foreignKey: 'subject_id' }, ({ id }) => ({ subjectId: id })],
  ])("a row that is saved with its owner's key, with %s", (_, members, options, keyOf) => {
    const saveEach = (save) => async (Note, rows) => {
      for (const row of rows) await save(Note, row)
    }

    it.each([
      ['create', saveEach((Note, row) => Note.create(row))],
      ['update', saveEach(async (Note, row) => (await Note.create()).update(row))],
      ['findOrCreateBy', saveEach((Note, row) => Note.findOrCreateBy(row))],
      ['createAll', (Note, rows) => Note.createAll(rows)],
      ['findOrCreateAll', (Note, rows) => Note.findOrCreateAll(rows)],
    ])('goes to the end by %s', async (_, save) => {
      const db = await withTables(
        env,
        'create table rooms ($id, name text)',
        'create table notes ($id, name text, subject_type text, subject_id integer, position integer)',
      )
      const Note = define(db, 'Note', ['id', 'name', 'subjectType', 'subjectId', 'position'], members)
      const Room = define(db, 'Room', ['id'], { notes: hasMany({ ...options, position }) })
      const room = await Room.create({ notes: [Note.build({ name: 'a' })] })
      await save(
        Note,
        [...'bc'].map((name) => ({ name, ...keyOf(room) })),
      )
      expect((await room.notes.all().pluck('name', 'position')).join(' ')).toBe('a,0 b,1 c,2')
    })
  })

  describe.each(Object.keys(KINDS))('a list (%s)', (kind) => {
    it.each([
      ['a partial unique index', { index: 'where deleted_at is null' }],
      ['a smallint', { type: 'smallint' }],
      ['a unique smallint', { type: 'smallint', index: '' }],
      ['a unique position that may not be negative', { type: 'integer check (position >= 0)', index: '' }],
    ])('is reordered under %s', async (_, options) => {
      const { board, other, order, positions } = await boards(env, kind, options)
      await board.cards.move(3, 0)
      expect(await order(board)).toBe('cab')
      await board.cards.replace([2, 1, 3])
      expect([await order(board), await positions(board)]).toEqual(['bac', ['0', '1', '2']])
      await board.update({ cards: [3, 4, 2] })
      expect([await order(board), await order(other)]).toEqual(['cxb', kind === 'hasMany' ? 'y' : 'xy'])
    })

    it('is reordered from the top of a unique smallint', async () => {
      const { db, table, board, order } = await boards(env, kind, { type: 'smallint', index: '' })
      await db.query(`update ${table} set position = position + 32765`)
      await board.cards.move(3, 0)
      expect(await order(board)).toBe('cab')
    })
  })

  it.each(['hasMany', 'through'])('keeps a place free for a deleted row under a partial index (%s)', async (kind) => {
    const { Card, Pin, board, order } = await boards(env, kind, { index: 'where deleted_at is null' })
    const row = await (kind === 'hasMany' ? Card : Pin).find(2)
    await row.destroy()
    await board.cards.move(3, 0)
    await row.update({ deletedAt: null })
    expect(['bca', 'cba', 'cab']).toContain(await order(board))
  })
})

/** The rows that the nodes of a plan gave or threw away, and the keys of a list, which an index scan sorts in each loop. */
function stepsOf(node) {
  const rows = node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0) + (node['Rows Removed by Join Filter'] ?? 0)
  const keys = node['Index Cond']?.split(',').length ?? 0
  return (node.Plans ?? []).reduce((total, child) => total + stepsOf(child), node['Actual Loops'] * (rows + keys))
}

/** The server's work for a call, which is undone. Its statements run a second time, to be measured. */
async function workOf(db, call) {
  const events = []
  const stop = db.on('query', (event) => events.push(event))
  await rolledBack(db, call)
  stop()
  let work = 0
  await rolledBack(db, async () => {
    for (const { sql, parameters } of events.filter(({ sql }) =>
      /^(select|insert|update|delete|with)\b.*"pins"/s.test(sql),
    )) {
      const { rows } = await db.kysely.executeQuery(
        CompiledQuery.raw(`explain (analyze, timing off, format json) ${sql}`, [...parameters]),
      )
      const plan = rows[0]['QUERY PLAN']
      work += stepsOf(plan[0].Plan)
    }
  })
  return work
}

it('replaces a long list among many short ones with work in proportion to its length, on PostgreSQL', async () => {
  const { db, Board } = await boards(postgres, 'through')
  // The statistics are those of the short lists, so the planner expects a few links where there are many.
  await db.query(`
    alter table pins set (autovacuum_enabled = false);
    alter table cards set (autovacuum_enabled = false);
    create index on pins (board_id);
    create index on pins (card_id);
    insert into boards (name) select 'b' from generate_series(3, 3000);
    insert into cards (name) select 'c' from generate_series(6, 5000);
    insert into pins (board_id, card_id, position) select 5 + n / 3, 1 + n % 5000, n % 3 from generate_series(0, 8000) n;
    analyze boards, cards, pins`)
  const perLink = []
  for (const [id, length] of [
    [3, 1000],
    [4, 4000],
  ]) {
    await db.query(
      `insert into pins (board_id, card_id, position) select ${id}, n, n from generate_series(1, ${length}) n`,
    )
    const board = await Board.find(id)
    const ids = Array.from({ length }, (_, at) => length + 10 - at)
    perLink.push((await workOf(db, () => board.cards.replace(ids))) / length)
  }
  expect(perLink[0]).toBeGreaterThan(1)
  expect(perLink[1]).toBeLessThan(2 * perLink[0])
  expect(perLink[1]).toBeLessThan(200)
})
