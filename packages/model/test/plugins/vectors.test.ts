import { eachDatabase, withPgvector } from '@joinery/testkit'
import { belongsTo, hasMany, lt, not, Schema, validates } from 'joinery'
import { expect, it } from 'vitest'
import { differences, dumpSchema, loadSchema, readStructure } from '../../../schema/src/index.ts'
import { dumpOf, migratorOf } from '../../../schema/test/support.ts'
import { define, rowsIn } from '../associations/support.ts'
import { collect, refuses } from '../support.ts'

async function createDocs(m, type = 'vector(3)') {
  await m.enableExtension('vector')
  await m.createTable('folders', (t) => t.string('name'))
  await m.createTable('docs', (t) => t.references('folder', { index: false }).column('embedding', type))
}

async function docs(env, { type = 'vector(3)', column = {}, members = {} } = {}) {
  const db = await withPgvector(await env.open())
  await createDocs(new Schema(db), type)
  const Folder = define(db, 'Folder', ['id'], { docs: hasMany() })
  const columns = ['id', 'folderId', ['embedding', { type: 'vector', ...column }]]
  const Doc = define(db, 'Doc', columns, { folder: belongsTo(), ...members })
  return { db, Folder, Doc, store: (...vectors) => Doc.insertAll(vectors.map((embedding) => ({ embedding }))) }
}

const distanceTo =
  (vector, metric = 'cosine') =>
  (doc) =>
    doc.embedding.distanceTo(vector, metric)

/** 2,000 points along a spiral, in an HNSW index for each metric. The id grows with the distance from the first. */
async function indexed(env) {
  const all = await docs(env)
  await all.store(...Array.from({ length: 2000 }, (_, at) => [Math.cos(at / 1000), Math.sin(at / 1000), at / 100]))
  for (const [name, opclass] of Object.entries({ cosine: 'vector_cosine_ops', euclidean: 'vector_l2_ops' }))
    await new Schema(all.db).addIndex('docs', 'embedding', { using: 'hnsw', opclass, name })
  await all.db.query('analyze docs')
  return all
}

async function planOf(db, relation) {
  const { sql, parameters } = relation.toSql()
  const { rows } = await db.kysely.executeQuery({ sql: `explain ${sql}`, parameters, query: { kind: 'RawNode' } })
  return rows.map((row) => row['QUERY PLAN']).join('\n')
}

eachDatabase((env) => {
  it('refuses distanceTo on a column that is no vector', async () => {
    const db = await env.open()
    await new Schema(db).createTable('docs', (t) => t.json('embedding'))
    const Plain = define(db, 'Doc', ['id', 'embedding'])
    await refuses(() => Plain.order(distanceTo([1])), 'InvalidArgument', 'needs a vector, and Doc.embedding is not')
  })

  it('refuses to take another type of column for a vector', async () => {
    const db = await env.open()
    await new Schema(db).createTable('docs', (t) => t.text('embedding'))
    const Doc = define(db, 'Doc', ['id', ['embedding', { type: 'vector' }]])
    const reason = env.dialect === 'postgres' ? 'is of type text' : 'needs PostgreSQL with pgvector'
    await refuses(() => Doc.count(), 'ConfigurationError', reason)
  })

  if (env.dialect !== 'postgres') return

  it.each(['vector(3)', 'vector', 'halfvec(3)'])('reads and writes %s as numbers', async (type) => {
    const { db, Doc, store } = await docs(env, { type })
    const doc = await Doc.create({ embedding: [1, -0.5, 0] })
    await store(null)
    doc.embedding[2] = 2
    expect(doc.changes.embedding).toEqual([
      [1, -0.5, 0],
      [1, -0.5, 2],
    ])
    await doc.save()
    expect(await rowsIn(db, 'select embedding from docs where id = 1')).toEqual(['[1,-0.5,2]'])
    expect(await Doc.order('id').pluck('embedding')).toEqual([[1, -0.5, 2], null])
    expect(await Doc.order(distanceTo([1, 0, 0])).ids()).toEqual([1, 2])
  })

  it('stores 32-bit floats, and sees no change in them', async () => {
    const { Doc } = await docs(env)
    const doc = await Doc.create({ embedding: [0.123456789, 1e-7, 1e21] })
    expect(doc.changes).toEqual({})
    await doc.reload()
    expect([doc.embedding, doc.changes]).toEqual([[0.12345679, 1e-7, 1e21], {}])
  })

  it('compares one vector, or a list of them', async () => {
    const { Doc, store } = await docs(env, { members: { embedding: validates({ uniqueness: true }) } })
    const [a, b] = [1, 2].map((each) => [each, 0.1, 0])
    await store(a, b, null)
    const ids = (embedding) => Doc.where({ embedding }).order('id').ids()
    expect([await ids(a), await ids([b, null]), await ids(not(a)), await ids([])]).toEqual([[1], [2, 3], [2], []])
    await refuses(() => Doc.create({ embedding: a }), 'RecordInvalid', 'has already been taken')
  })

  it('takes a normalize that scales to a length of 1, whose rounding varies', async () => {
    const normalize = (vector) => vector.map((each) => each / Math.hypot(...vector))
    const { Doc } = await docs(env, { column: { normalize } })
    const vectors = Array.from({ length: 20 }, (_, at) => [1, at, 3])
    expect(vectors.map(normalize).map(normalize)).not.toEqual(vectors.map(normalize))
    await Doc.createAll([...vectors, [3, 4, 0]].map((embedding) => ({ embedding })))
    expect(await Doc.where({ embedding: [6, 8, 0] }).pluck('embedding')).toEqual([[0.6, 0.8, 0]])
  })

  it('refuses what is no vector of the column, by naming the property', async () => {
    const { Doc } = await docs(env)
    const wrong = [[1, 2], [1, 2, Number.NaN], [1, 2, 1e39], [1, 2, '3'], new Array(3), [1, 2, null]]
    const refusal = { name: 'InvalidArgument', property: 'embedding' }
    for (const embedding of [...wrong, [], '[1,2,3]', { length: 3 }])
      await expect((async () => Doc.create({ embedding }))()).rejects.toMatchObject(refusal)
    for (const vector of wrong) await expect(Doc.order(distanceTo(vector)).toArray()).rejects.toMatchObject(refusal)
    await refuses(() => Doc.order(distanceTo(null)), 'InvalidArgument', 'Pass an array of numbers')
    await refuses(() => Doc.order(distanceTo([1, 2, 3], 'l1')), 'InvalidArgument', "'cosine' or 'euclidean'")
    await refuses(() => Doc.sum('embedding'), 'InvalidArgument', 'is a vector')
  })

  it('selects, compares and sorts by a distance, at any depth', async () => {
    const { Folder, Doc, store } = await docs(env)
    await store([0, 3, 0], [9, 0, 0], null)
    await Doc.updateAll({ folderId: (await Folder.create()).id })
    const [cosine, euclidean] = ['cosine', 'euclidean'].map((metric) => distanceTo([4, 0, 0], metric))
    expect(await Doc.order(cosine).select((doc) => ({ cosine: cosine(doc), euclidean: euclidean(doc) }))).toEqual([
      { cosine: 0, euclidean: 5 },
      { cosine: 1, euclidean: 5 },
      { cosine: null, euclidean: null },
    ])
    expect(await Doc.where(cosine, lt(0.5)).ids()).toEqual([2])
    expect(
      await Doc.where({ embedding: not(null) })
        .order(cosine, 'desc')
        .limit(1)
        .ids(),
    ).toEqual([1])
    const nested = await Folder.select(({ docs: own }) => ({
      nearest: own.order(cosine).limit(2).pluck('embedding'),
      first: own.order(cosine).pick('embedding'),
      farthest: own.maximum(cosine),
    }))
    const nearest = [
      [9, 0, 0],
      [0, 3, 0],
    ]
    expect(nested).toEqual([{ nearest, first: [9, 0, 0], farthest: 1 }])
    const [folder] = await Folder.preload('docs', (q) => q.order(cosine).limit(1))
    expect(folder.docs.records.map(({ embedding }) => embedding)).toEqual([[9, 0, 0]])
  })

  it('finds the nearest rows through an HNSW index, with no sort', async () => {
    const { db, Doc } = await indexed(env)
    for (const metric of ['cosine', 'euclidean']) {
      const distance = distanceTo([1, 0, 0], metric)
      const nearest = Doc.order(distance).limit(3)
      const plan = await planOf(db, nearest)
      expect(plan).toContain(`Index Scan using ${metric} on docs`)
      expect(plan).not.toContain('Sort')
      expect(await nearest.ids()).toEqual([1, 2, 3])
      for (const read of [nearest.select('id', (doc) => ({ distance: distance(doc) })), nearest.preload('folder')])
        expect(await planOf(db, read)).toContain(`Index Scan using ${metric} on docs`)
    }
  })

  it('leaves no row out of pages, batches and reads with no limit, which the index would', async () => {
    const { Doc } = await indexed(env)
    const sorted = Doc.order(distanceTo([1, 0, 0], 'euclidean'))
    const from = (first, length) => Array.from({ length }, (_, at) => first + at)
    const idsOf = (docs) => docs.map(({ id }) => id)
    expect((await sorted.limit(60).ids()).length).toBeLessThan(60)
    expect([await sorted.ids(), idsOf(await collect(sorted))]).toEqual([from(1, 2000), from(1, 2000)])
    expect(await sorted.order('id').limit(60).ids()).toEqual(from(1, 60))
    for (const page of [1, 2])
      expect(idsOf((await sorted.paginate({ size: 60, page })).items)).toEqual(from(page * 60 - 59, 60))
    const { next } = await sorted.paginate({ size: 60 })
    expect(idsOf((await sorted.paginate({ size: 60, after: next })).items)).toEqual(from(61, 60))
  })

  it('keeps a vector column and its index through a migration, its rollback and the dump', async () => {
    const [db, other] = [await withPgvector(await env.open()), await env.open()]
    const migrator = migratorOf(db, (m) => {
      m.enableExtension('vector')
      m.createTable('docs', (t) => {
        t.column('embedding', 'vector(3)', { null: false, default: '[0,0,1]' })
        t.index('embedding', { using: 'hnsw', opclass: 'vector_cosine_ops' })
      })
    })
    await migrator.migrate()
    const { source, omissions } = await dumpSchema(db)
    await loadSchema(other, await dumpOf(source))
    expect([omissions, differences(await readStructure(db), await readStructure(other))]).toEqual([[], []])
    expect(await rowsIn(other, "select indexdef from pg_indexes where indexname like '%embedding'")).toEqual([
      expect.stringContaining('USING hnsw (embedding vector_cosine_ops)'),
    ])
    const Doc = define(other, 'Doc', ['id', ['embedding', { type: 'vector' }]])
    expect((await Doc.create()).embedding).toEqual([0, 0, 1])
    await refuses(() => Doc.create({ embedding: [1] }), 'InvalidArgument', 'the column has 3 dimensions')
    await migrator.rollback()
    expect(await rowsIn(db, "select extname from pg_extension where extname = 'vector'")).toEqual([])
  })
})
