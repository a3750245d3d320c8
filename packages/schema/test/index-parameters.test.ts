import { InvalidArgument } from '@joinery/database'
import { eachDatabase, withPgvector } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { differences, dumpSchema, loadSchema, readStructure, Schema } from '../src/index.ts'
import { column, dumpOf, migratorOf } from './support.ts'

const parametersOf = async (db, table) => (await new Schema(db).indexes(table)).map((index) => index.with)

eachDatabase((env) => {
  it('refuses parameters that are not plain values', async () => {
    const schema = new Schema(await env.open())
    for (const given of ['fillfactor = 70', [70], { m: null }, { m: Number.NaN }, { '': 1 }])
      await expect(schema.addIndex('a', 'n', { with: given as never })).rejects.toThrow(InvalidArgument)
  })

  if (env.dialect !== 'postgres') {
    return void it('ignores them', async () => {
      const db = await env.open()
      await new Schema(db).createTable('a', (t) => t.integer('n').index('n', { with: { fillfactor: 70 } }))
      expect(await parametersOf(db, 'a')).toEqual([undefined])
    })
  }

  async function expectToDump(db, ...texts) {
    const { source } = await dumpSchema(db)
    for (const text of texts) expect(source).toContain(text)
    const copy = await env.open()
    await loadSchema(copy, await dumpOf(source))
    const definitions = "select indexdef from pg_indexes where tablename = 'a' order by 1"
    expect(await column(copy, definitions)).toEqual(await column(db, definitions))
  }

  it('sets, reads, dumps and restores them', async () => {
    const db = await env.open()
    const options = {
      unique: true,
      where: 'n > 0',
      include: 'area',
      with: { fillfactor: 70, deduplicate_items: 'false' },
    }
    const migrator = migratorOf(
      db,
      (m) => {
        m.createTable('a', (t) =>
          t
            .integer('n')
            .box('area')
            .jsonb('data', { index: { using: 'gin', with: { fastupdate: false } } }),
        )
        m.addIndex('a', 'area', { using: 'gist', with: { buffering: true } })
        m.addIndex('a', 'id', { with: {} })
        m.addIndex('a', 'n', options)
      },
      (m) => m.removeIndex('a', 'n', options),
    )
    await migrator.migrate()
    await migrator.rollback()
    expect(await parametersOf(db, 'a')).toEqual([{ buffering: true }, { fastupdate: false }, undefined, options.with])
    await expectToDump(db, "t.index('data', { using: 'gin', with: { fastupdate: false } })")
  })

  it('compares their values, but not their order or spelling', async () => {
    const db = await env.open()
    await db.query(
      'create table a (n integer); create index i on a (n) with (fillfactor = 70, deduplicate_items = off)',
    )
    const before = await readStructure(db)
    await db.query("alter index i set (deduplicate_items = false); alter index i set (fillfactor = '70')")
    expect(differences(before, await readStructure(db))).toEqual([])
    await db.query('alter index i set (fillfactor = 80)')
    expect(differences(before, await readStructure(db))).toEqual([expect.stringMatching(/index i on a: .*80.*70/)])
  })

  it('keeps names and values as text', async () => {
    const schema = new Schema(await env.open())
    await schema.createTable('a')
    const add = (parameters) => schema.addIndex('a', 'id', { with: parameters })
    await expect(add({ 'fillfactor); drop table a; --': 70 })).rejects.toThrow(/unrecognized parameter/)
    await expect(add({ fillfactor: "70'); drop table a; --" })).rejects.toThrow(/invalid value/)
  })

  it("sets those of pgvector's indexes", async () => {
    const db = await env.open()
    await withPgvector(db)
    await migratorOf(db, (m) => {
      m.enableExtension('vector')
      m.createTable('a', (t) => t.column('embedding', 'vector(3)'))
      m.addIndex('a', 'embedding', { using: 'hnsw', opclass: 'vector_cosine_ops', with: { m: 8, ef_construction: 32 } })
    }).migrate()
    expect(await parametersOf(db, 'a')).toEqual([{ m: 8, ef_construction: 32 }])
    await expectToDump(db, 'with: { m: 8, ef_construction: 32 }')
  })
})
