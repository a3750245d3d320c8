// What must hold between tenants, whether each has a database or a schema.
import { AsyncLocalStorage } from 'node:async_hooks'
import { afterCommit, afterSave, becomes, increment, nested, savedChanges, submit, validates } from 'joinery'
import { expect, it } from 'vitest'
import { names, rowsIn, statements } from '../associations/support.ts'
import { collect, refuses, rolledBack } from '../support.ts'
import { contents, following, kanbanModels, namesIn } from './support.ts'

export function keepsTenantsApart(env, open) {
  async function tenants(options = undefined) {
    const databases = await open(env)
    return { ...databases, ...kanbanModels(databases.main, options) }
  }

  it('gives models the database of the innermost run, and runs a relation that is returned', async () => {
    const { a, b, Kanban } = await tenants()
    const name = () => Kanban.pick('name')
    expect(await a.run(async () => [await name(), await b.run(name), await name()])).toEqual(['a', 'b', 'a'])
    expect(await name()).toBe('main')
    expect(names(await a.run(() => Kanban.all()))).toEqual(['a'])
    const generator = await b.run(async function* () {
      yield await name()
    })
    expect(await collect(generator)).toEqual(['b'])
    await refuses(() => a.run('soon'), 'InvalidArgument', 'db.run takes a function')
  })

  it('keeps a relation in the run that built it, and lets one from outside serve every run', async () => {
    const { a, b, Kanban } = await tenants()
    const [shared, selected, grouped] = [Kanban.order('id'), Kanban.select('name'), Kanban.all().group('name')]
    const [relation, selection, groups] = await a.run(() => [
      shared.limit(5),
      selected.limit(5),
      grouped.aggregate((g) => ({ rows: g.count() })),
    ])
    for (const lazy of [relation, selection, groups, relation.select('name'), Kanban.merge(relation)])
      expect(names(await lazy)).toEqual(['a'])
    expect(names([await relation.last(), await selection.last(), ...(await collect(relation))])).toEqual([
      'a',
      'a',
      'a',
    ])
    expect([await a.run(() => shared.pick('name')), await b.run(() => shared.pick('name'))]).toEqual(['a', 'b'])
    await refuses(() => b.run(() => relation.deleteAll()), 'InvalidArgument', 'built inside the run of one database')
    await refuses(() => b.run(() => Kanban.all().and(relation)), 'InvalidArgument', 'another database')
    await refuses(() => b.run(() => Kanban.where({ id: relation.select('id') })), 'InvalidArgument', 'another database')
  })

  it('reads every batch of a loop from the database where it began', async () => {
    const { a, b, Sticker } = await tenants()
    await a.run(() => Sticker.insertAll(Array.from({ length: 1000 }, () => ({ name: 'a' }))))
    const all = Sticker.all()
    const [iterator] = await a.run(() => [all[Symbol.asyncIterator]()])
    expect(await b.run(() => collect({ [Symbol.asyncIterator]: () => iterator }))).toHaveLength(1001)
  })

  it('keeps a record and its associations in its database, outside any run and inside another', async () => {
    const { main, a, b, Kanban, Ticket } = await tenants()
    const before = await contents(main, b)
    for (const around of [(work) => work(), (work) => b.run(work)]) {
      const [kanban, ticket] = await a.run(async () => [await Kanban.find(1), await Ticket.find(1)])
      await around(async () => {
        const { tickets, stickers, banner } = kanban
        expect([await tickets.size(), await tickets.isEmpty(), await tickets.includes(ticket)]).toEqual([
          1,
          false,
          true,
        ])
        expect([await tickets.pluck('name'), await stickers.pick('name')]).toEqual([['a'], 'a'])
        const narrowed = tickets.merge(Ticket.where({ id: 1 })).whereHas('stickers', (q) => q.where({ name: 'a' }))
        const read = [await banner, await ticket.kanban, ...(await narrowed), ...(await collect(ticket.stickers))]
        expect(names([...read, ...(await tickets.reload()), ...tickets.records])).toEqual(Array(6).fill('a'))
        expect([tickets.isLoaded, await tickets.ids()]).toEqual([true, [1]])
        expect(names((await Kanban.preload('remarks').onto(kanban)).remarks.records)).toEqual(['a'])

        await tickets.move(await tickets.create({ name: 'created' }), 0)
        await tickets.build({ name: 'built' }).save()
        await stickers.replace([])
        await stickers.add(1)
        const { value } = await submit(kanban, { tickets: nested([{ name: 'submitted' }]) })
        expect(await value.tickets.pluck('name')).toEqual(['created', 'a', 'built', 'submitted'])
        expect((await kanban.reload()).ticketsCount).toBe(4)
        await ticket.update({ accountId: increment(1) })
        expect(Object.keys(savedChanges(ticket))).toEqual(['accountId'])
        await ticket.destroy()
        await tickets.all().restore()
        await tickets.whereNot({ id: 1 }).deleteAll()
      })
    }
    expect(await rowsIn(a, 'select name, account_id from tickets where deleted_at is null')).toEqual(['a 3'])
    expect(await contents(main, b)).toEqual(before)
  })

  it("never writes a record of Model.use's database to the tenant around it", async () => {
    const { main, a, Kanban } = await tenants()
    const [kanban, before] = [await Kanban.find(1), await contents(a)]
    await a.run(async () => {
      expect(names(await kanban.tickets)).toEqual(['main'])
      await kanban.update({ name: 'edited' })
      expect(await namesIn(main, 'kanbans')).toEqual(['edited'])
      await kanban.destroy()
    })
    expect([await namesIn(main, 'kanbans'), await contents(a)]).toEqual([[], before])
  })

  it('saves a new record in the run of its first save, or else in the one that built it', async () => {
    const { main, a, b, Sticker } = await tenants()
    const early = Sticker.build({ name: 'early' })
    const [moved, left] = await a.run(() => [Sticker.build({ name: 'moved' }), Sticker.build({ name: 'left' })])
    await b.run(async () => [await early.save(), await moved.save()])
    await left.save()
    await a.run(() => moved.update({ name: 'moved for good' }))
    expect(await namesIn(a, 'stickers')).toEqual(['a', 'left'])
    expect(await namesIn(b, 'stickers')).toEqual(['b', 'early', 'moved for good'])
    expect(await namesIn(main, 'stickers')).toEqual(['main'])
  })

  it('keeps a new record in the database of its first save, though that failed or was rolled back', async () => {
    const { main, a, b, Kanban, Ticket, Sticker } = await tenants({ ticket: { name: validates({ presence: true }) } })
    const before = await contents(main, b)
    for (const around of [(work) => work(), (work) => b.run(work)]) {
      const records = []
      await a.run(async () => {
        const kanban = await Kanban.find(1)
        await rolledBack(a, async () => {
          records.push(await Sticker.create(), ...(await Sticker.createAll([{}, {}])))
          records.push(await kanban.stickers.create(), await Ticket.create({ name: 'undone', kanbanId: 1 }))
        })
        await Ticket.create({ kanbanId: 1 }).catch(({ record }) => records.push(record))
      })
      for (const record of records) await around(() => record.update({ name: 'retried' }))
    }
    expect(await contents(main, b)).toEqual(before)
    expect([await namesIn(a, 'stickers'), await namesIn(a, 'tickets')].map(({ length }) => length)).toEqual([9, 5])
  })

  it('refuses to save a new member or parent that has since gone to another database', async () => {
    const { main, a, b, Kanban, Ticket, Sticker } = await tenants()
    const before = await contents(main, a, b)
    const [kanban, ticket] = await a.run(async () => [await Kanban.find(1), await Ticket.find(1)])
    const [member, parent] = [Sticker.build(), Kanban.build()]
    kanban.assign({ stickers: [member] })
    ticket.assign({ kanban: parent })
    await b.run(() => rolledBack(b, async () => [await member.save(), await parent.save()]))
    await refuses(() => kanban.save(), 'RecordNotSaved', 'another database')
    await refuses(() => ticket.save(), 'AssociationTypeMismatch', 'another database')
    expect(await contents(main, a, b)).toEqual(before)
  })

  it("keeps a record that took its parent's key from a condition in that parent's database", async () => {
    const { a, b, Kanban, Ticket } = await tenants()
    const ticket = await a.run(async () => Ticket.where({ kanban: await Kanban.find(1) }).build({ name: 'new' }))
    await b.run(() => ticket.save())
    expect([await namesIn(a, 'tickets'), await namesIn(b, 'tickets')]).toEqual([['a', 'new'], ['b']])
  })

  it("runs hooks, validations and after-commit work in the record's database", async () => {
    const heard = []
    const hear = (event) => async () => void heard.push(`${event} ${await Sticker.pick('name')}`)
    const { a, b, Kanban, Sticker } = await tenants({
      kanban: {
        name: validates({ uniqueness: true }),
        saved: [afterSave(), hear('save')],
        committed: [afterCommit(), hear('commit')],
      },
    })
    const kanban = await a.run(() => Kanban.build({ name: 'new' }).save())
    await b.run(() => a.transaction(() => kanban.update({ name: 'b' })))
    expect(heard.splice(0)).toEqual(['save a', 'commit a', 'save a', 'commit a'])
    expect(await b.run(() => kanban.assign({ name: 'a' }).isValid())).toBe(false)

    await a.transaction(async () => {
      await a.run(() => a.afterCommit(hear('inside')))
      await a.afterCommit(hear('outside'))
      heard.push('body')
    })
    expect(heard).toEqual(['body', 'inside a', 'outside main'])
  })

  it('carries the run through transactions, replicas and bound functions', async () => {
    const { a, b, Kanban, Sticker } = await tenants()
    const name = () => Kanban.pick('name')
    const unbound = a.bind(name)
    const [bound] = await a.run(async () => {
      await rolledBack(Kanban, () => Sticker.create({ name: 'undone' }))
      expect([await a.withReplica(name), await a.outsideTransaction(name), await unbound()]).toEqual(['a', 'a', 'main'])
      return [a.bind(name)]
    })
    expect([await bound(), await b.run(bound), await namesIn(a, 'stickers')]).toEqual(['a', 'a', ['a']])
  })

  it('refuses every way to link records of two databases, and writes nothing', async () => {
    const { main, a, b, Kanban, Ticket, Sticker, Banner, Remark } = await tenants()
    const find = () => Promise.all([Kanban, Ticket, Sticker, Banner, Remark].map((Class) => Class.find(1)))
    const before = await contents(main, a, b)
    for (const [kanban, ticket, sticker, banner] of [await b.run(find), await find()]) {
      await a.run(async () => {
        const [ownKanban, ownTicket, , , ownRemark] = await find()
        const attempts = [
          () => ownKanban.tickets.push(ticket),
          () => ownKanban.tickets.delete(ticket),
          () => ownKanban.tickets.move(ticket, 0),
          () => ownKanban.stickers.add(sticker),
          () => ownKanban.stickers.replace([sticker]),
          () => ownKanban.banner.set(banner),
          () => ownKanban.update({ stickers: [sticker] }),
          () => ownKanban.update({ tickets: nested([{ name: 'new', stickers: [sticker] }]) }),
          () => ownKanban.tickets.push(kanban.tickets.build()),
          () => ownTicket.stickers.push(sticker),
          () => ownTicket.kanban.set(kanban),
          () => ownRemark.subject.set(kanban),
          () => kanban.tickets.push(ownTicket),
          () => Kanban.create({ tickets: [ticket] }),
          () => Ticket.create({ kanban }),
          () => Ticket.createAll([{ kanban }, { kanban }]),
          () => Ticket.findOrCreateBy({ kanban }),
          () => Ticket.where({ kanban }),
          () => Ticket.where({ kanban }).create(),
          () => Remark.where({ subject: [ownKanban, kanban] }).deleteAll(),
        ]
        for (const attempt of attempts) await refuses(attempt, 'AssociationTypeMismatch', 'another database')
        await refuses(() => Kanban.preload('tickets').onto([ownKanban, kanban]), 'InvalidArgument', 'several databases')
        await refuses(() => Ticket.where({ id: kanban.tickets.select('id') }), 'InvalidArgument', 'another database')
        await ownKanban.stickers
        expect(await ownKanban.stickers.includes(sticker)).toBe(false)
      })
    }
    const built = await a.run(async () => {
      const [kanban, , sticker] = await find()
      return [Ticket.build({ kanban }), Kanban.build({ stickers: [sticker] })]
    })
    for (const record of built) await refuses(() => b.run(() => record.save()), 'AssociationTypeMismatch', 'another')
    expect(await contents(main, a, b)).toEqual(before)
  })

  it('shares loads that begin together within a tenant only', async () => {
    const { a, b, Kanban } = await tenants()
    const owners = [await Kanban.find(1)]
    for (const db of [a, b, a, b]) owners.push(await db.run(() => Kanban.find(1)))
    await Promise.all(owners.map((owner) => owner.stickers.where({})))
    expect((await Promise.all(owners.map((owner) => owner.stickers))).flatMap(names).join()).toBe('main,a,b,a,b')
    const sent = await statements(a, () => Promise.all([owners[1].tickets, owners[3].tickets]))
    expect(sent).toHaveLength(1)
  })

  it('serves concurrent requests over tenants that are halfway through a migration', async () => {
    const { main, a, b } = await open(env)
    await main.query('create table gauges (id integer primary key)')
    await a.query('create table gauges (id integer primary key, level integer, lock_version integer default 0)')
    await b.query('create table gauges (id integer primary key, level varchar(9))')
    const Gauge = following(main, 'Gauge', ['id', 'level'])
    const request = async (id) => {
      const gauge = await Gauge.create({ id, level: '1' })
      await gauge.update({ level: '2' })
      return Gauge.find(id)
    }
    const results = await Promise.allSettled(
      [a, b, main, a, b, main, a, b].map((db, at) => db.run(() => request(at + 1))),
    )
    const lacking = expect.stringContaining('needs the column "level"')
    const levels = results.map(({ value, reason }) => reason?.message ?? value.level)
    expect(levels).toEqual([2, '2', lacking, 2, '2', lacking, 2, '2'])
    const [first, second] = results.map(({ value }) => value)
    for (const gauge of [first, second]) (await gauge.reload()).assign({ level: '3' })
    expect([first.changes, second.changes]).toEqual([{ level: [2, 3] }, { level: ['2', '3'] }])
    expect(await rowsIn(a, 'select lock_version from gauges')).toEqual(['1', '1', '1'])
  })

  it('keeps counters, lists and column tenants right while requests for two tenants interleave', async () => {
    const account = new AsyncLocalStorage()
    const scope = (q) => q.where({ accountId: account.getStore() })
    const { main, a, b, Kanban } = await tenants({ ticketOptions: { scope } })
    const before = await contents(main)
    const request = async () => (await Kanban.find(1)).tickets.create({ name: 'new' })
    await Promise.all([a, b, a, b, a].map((db) => account.run(7, () => db.run(request))))
    const rows = (db) => rowsIn(db, 'select account_id, position from tickets order by position')
    expect([await rows(a), await rows(b)]).toEqual([
      ['1 0', '7 1', '7 2', '7 3'],
      ['1 0', '7 1', '7 2'],
    ])
    const counts = [a, b].map((db) => db.run(() => Kanban.pick('ticketsCount')))
    expect([await Promise.all(counts), await contents(main)]).toEqual([[4, 3], before])
  })

  it("does not take another tenant's row with the same id for the record that is being written", async () => {
    const { a, b, Kanban, Ticket } = await tenants({
      ticket: {
        copy: [
          afterSave({ if: ({ name }) => name === 'original' }),
          () => b.run(() => Ticket.createAll([1, 2].map(() => ({ name: 'copy', kanbanId: 1 })))),
        ],
      },
    })
    const kanban = await a.run(() => Kanban.find(1))
    await kanban.tickets.create({ name: 'original' })
    expect([kanban.ticketsCount, await b.run(() => Kanban.pick('ticketsCount'))]).toEqual([2, 3])

    const { destroy } = Ticket.prototype
    Ticket.prototype.destroy = async function () {
      if (this.name === 'a') await b.run(() => Ticket.where({ id: this.id }).destroyAll())
      return destroy.call(this)
    }
    await kanban.tickets.where({ id: 1 }).destroyAll()
    for (const db of [a, b])
      expect(await rowsIn(db, 'select id from tickets where deleted_at is not null')).toEqual(['1'])
  })

  it("refuses a model scope's record of another database, except to save a record in hand", async () => {
    let kanban
    const { a, b, Kanban, Ticket } = await tenants({ ticketOptions: { scope: (q) => q.where({ kanban }) } })
    kanban = await a.run(() => Kanban.find(1))
    const ticket = await a.run(() => Ticket.find(1))
    kanban = await b.run(() => Kanban.find(1))
    for (const work of [() => Ticket.count(), () => Ticket.create(), () => Ticket.insertAll([{ name: 'new' }])])
      await refuses(() => a.run(work), 'AssociationTypeMismatch', 'another database')
    await b.run(() => ticket.update({ name: 'edited' }))
    expect(await namesIn(a, 'tickets')).toEqual(['edited'])
  })

  it("changes a record's class in its own database", async () => {
    const { main, a, b } = await open(env)
    const Base = following(main, 'Badge', ['id', 'name'], {}, { table: 'stickers', inheritance: 'name' })
    const Gold = following(main, 'GoldBadge', [], {}, {}, Base)
    const badge = await a.run(() => Base.create())
    await b.run(() => becomes(badge, Gold))
    expect([await namesIn(a, 'stickers'), await namesIn(b, 'stickers')]).toEqual([['a', 'GoldBadge'], ['b']])
  })

  it('leaves a class with a use of its own where it is, and lets a tenant hold its key', async () => {
    const { main, a, Kanban, Sticker, Handover } = await tenants()
    const handover = await Handover.find(1)
    Sticker.use(main)
    expect((await handover.sticker).name).toBe('main')
    const Child = following(main, 'BigSticker', [], {}, { table: 'stickers' }, Sticker)
    await a.run(async () => {
      const sticker = await Child.create({ name: 'shared' })
      await (await Kanban.find(1)).update({ name: `sticker ${sticker.id}` })
      await refuses(async () => (await Handover.find(1)).sticker, 'ConfigurationError', 'uses another database')
      await refuses(() => Kanban.where({ id: Sticker.select('id') }), 'InvalidArgument', 'another database')
    })
    expect([await namesIn(main, 'stickers'), await namesIn(a, 'kanbans')]).toEqual([['main', 'shared'], ['sticker 2']])
  })
}
