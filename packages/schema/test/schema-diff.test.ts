import { eachDatabase } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { planMigration } from '../src/diff/plan.ts'
import { resolveRenames } from '../src/diff/renames.ts'
import { codeOfCalls } from '../src/dump/call-code.ts'
import { differences, readStructure } from '../src/index.ts'
import { define, insertRows, randomSchemas, renameFlags, valuesByKey } from './random-schemas.ts'
import { dumpOf, migratorOf, quickDatabases, unorderedCatalogOf } from './support.ts'

// JOINERY_TEST_SEEDS=100-600 tries other pairs of schemas, and more of them.
const [FIRST, LAST = FIRST] = (process.env.JOINERY_TEST_SEEDS ?? '1-8').split('-').map(Number)
const SEEDS = Array.from({ length: LAST - FIRST + 1 }, (_, at) => FIRST + at)

eachDatabase((env) => {
  const open = quickDatabases(env)

  /**
   * Builds `first`, and writes the migration to `second`. The returned function runs it up and down, and checks the
   * schema each time: by Joinery's own comparison, and by the tests' separate reading of the catalog.
   */
  async function prepare(first, second, { rename = [], drop = true } = {}) {
    const snapshot = async (db) => ({ structure: await readStructure(db), catalog: await unorderedCatalogOf(db) })
    const other = await open()
    await migratorOf(other, second).migrate()
    const wanted = await snapshot(other)
    const db = await open()
    await migratorOf(db, first).migrate()
    const before = await snapshot(db)
    const renames = await resolveRenames(before.structure, wanted.structure, { rename, drop })
    const plan = planMigration(before.structure, wanted.structure, renames)
    const { imports, code } = codeOfCalls(plan.groups)
    const { migration } = await dumpOf(`${imports}\nexport const versions = []\n${code}`)
    const migrator = migratorOf(db, first, migration)
    const run = async (direction: 'migrate' | 'rollback') => {
      await migrator[direction]().catch((error) => expect.fail(`${error.message}\n${code}`))
      const [expected, actual] = [direction === 'migrate' ? wanted : before, await snapshot(db)]
      expect(differences(expected.structure, actual.structure), `${direction}\n${code}`).toEqual([])
      expect(actual.catalog, `${direction}\n${code}`).toEqual(expected.catalog)
    }
    return { db, plan, code, run, before: before.structure }
  }

  it.each(SEEDS)('turns one random schema into another and back, and keeps the rows (seed %i)', async (seed) => {
    const [first, second] = randomSchemas(seed, env.dialect)
    const [build, edited] = [first, second].map((model) => (m) => define(m, model, env.dialect))
    const { db, code, run } = await prepare(build, edited, { rename: renameFlags(first, second) })
    await insertRows(db, first)
    const stored = await valuesByKey(db, first)
    await run('migrate')
    const kept = [...(await valuesByKey(db, second))].filter(([key]) => stored.has(key))
    expect(kept, code).toEqual(kept.map(([key]) => [key, stored.get(key)]))
    await run('rollback')
    const restored = await valuesByKey(db, first)
    expect(kept, code).toEqual(kept.map(([key]) => [key, restored.get(key)]))
  })
})
