import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { expect, it, onTestFinished, vi } from 'vitest'
import { eachDatabase, fail, failureOf, openNotes, statementsOf } from './support.ts'

eachDatabase((env) => {
  it('reports each statement with its parameters, time and error, until the listener unsubscribes', async () => {
    const { db, add, notes } = await openNotes(env)
    const events = []
    const stop = db.on('query', (event) => events.push(event))
    await add('a')
    const error = await failureOf(add('a'))
    stop()
    await notes()
    const event = {
      sql: expect.stringMatching(/^insert into notes/),
      parameters: ['a'],
      durationMs: expect.any(Number),
    }
    expect(events).toEqual([event, { ...event, error }])
  })

  it('reports the statements that control a transaction', async () => {
    const { db, notes } = await openNotes(env)
    const statements = await statementsOf(db, () => db.transaction(() => db.transaction(notes)))
    expect(statements.map((text) => text.split(' ')[0])).toEqual(['begin', 'savepoint', 'select', 'release', 'commit'])
  })

  it('publishes the same events on the joinery:query channel', async () => {
    const { add } = await openNotes(env)
    const published = []
    const subscriber = (event) => published.push(event)
    subscribe('joinery:query', subscriber)
    await add('a').finally(() => unsubscribe('joinery:query', subscriber))
    expect(published).toMatchObject([{ parameters: ['a'] }])
  })

  it('warns of a listener that throws or rejects, and carries on', async () => {
    const { db, add, notes } = await openNotes(env)
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
    onTestFinished(() => warn.mockRestore())
    const stops = [db.on('query', fail), db.on('query', async () => fail())]
    expect(await statementsOf(db, () => db.transaction(() => add('a')))).toHaveLength(3)
    for (const stop of stops) stop()
    expect(await notes()).toEqual(['a'])
    expect(warn.mock.calls).toEqual(Array(6).fill([expect.stringContaining('on purpose'), 'JoineryWarning']))
  })

  it('refuses an event that does not exist', async () => {
    const db = await env.open()
    expect(() => db.on('error', () => {})).toThrow('There is no "error" event')
  })
})
