// On a server that has a feature these tests use it, and on an older one they expect the refusal.
import { eachDatabase } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { Schema } from '../src/index.ts'
import { column, quickDatabases } from './support.ts'

const GENERATED = { type: 'integer', as: 'n * 2' }
const PARTITIONED = { id: false, options: 'PARTITION BY LIST (n)' }

eachDatabase((env) => {
  if (env.dialect !== 'postgres') {
    return void it('refuses nullsNotDistinct in any version', async () => {
      const create = new Schema(await env.open()).createTable('b', (t) =>
        t.integer('n', { index: { unique: true, nullsNotDistinct: true } }),
      )
      await expect(create).rejects.toThrow(/cannot count nulls as equal/)
    })
  }
  const open = quickDatabases(env)

  it.each([
    [15, (s) => s.addIndex('a', 'n', { unique: true, nullsNotDistinct: true })],
    [15, (s) => s.addUniqueConstraint('a', 'n', { nullsNotDistinct: true })],
    [15, (s) => s.addReference('a', 'b', { index: { unique: true, nullsNotDistinct: true } })],
    [15, (s) => s.createTable('b', (t) => t.integer('n', { index: { unique: true, nullsNotDistinct: true } }))],
    [15, (s) => s.createTable('b', (t) => t.integer('n').uniqueConstraint('n', { nullsNotDistinct: true }))],
    [15, (s) => s.changeColumn('a', 'n', 'decimal', { precision: 2, scale: 4 })],
    [17, (s) => s.addExclusionConstraint('parts', 'n WITH =')],
    [17, (s) => s.createTable('b', PARTITIONED, (t) => t.integer('n').exclusionConstraint('n WITH ='))],
    [18, (s) => s.changeTable('a', { bulk: true }, (t) => t.virtual('twice', GENERATED))],
    [18, (s) => s.createTable('b', (t) => t.integer('n').virtual('twice', GENERATED))],
    [18, (s) => s.addForeignKey('parts', 'a', { column: 'n', validate: false })],
    [14, (s) => s.addForeignKey('a', 'a', { column: 'n', validate: false })],
    [14, (s) => s.addColumn('a', 'twice', 'virtual', { ...GENERATED, stored: true })],
  ])('runs from PostgreSQL %i on, and names that version before it: %s', async (needed, command) => {
    const db = await open()
    const schema = new Schema(db)
    await schema.createTable('a', (t) => t.integer('n'))
    await schema.createTable('parts', PARTITIONED, (t) => t.integer('n'))
    const server = Number.parseInt(`${(await column(db, 'show server_version'))[0]}`, 10)
    const outcome = await command(schema).catch((error) => error.message)
    const refusal = expect.stringContaining(`needs PostgreSQL ${needed} or later, and this server is ${server}.`)
    expect(outcome).toEqual(server < needed ? refusal : undefined)
  })
})
