import { Model } from 'joinery'
import { expect } from 'vitest'
import { newSchema } from '../tenants/support.ts'

/**
 * Calls `play` with a database that has the tables, and a function that declares models for it. With `isTenant`, it is inside
 * the `run` of a schema, or on SQLite of a second database. `Model.use` then has a decoy, whose same tables must stay empty.
 */
export async function inDatabase(env, { isTenant, tables, createTables }, play) {
  const main = await env.open()
  await createTables(main)
  if (!isTenant) return play(main, (declare) => declare(main)).finally(() => main.close())
  const db = env.dialect === 'sqlite' ? await env.open() : await newSchema(env, main, 'tenant')
  await createTables(db)
  Model.use(main)
  // The tests' own SQL quotes no table. A schema comes first on the search path, so only the text shows that it is left out.
  const unqualified = new RegExp(`(from|into|update|join) ["\`](${tables.join('|')})["\`](?!\\.)`)
  const astray = []
  main.on('query', ({ sql }) => unqualified.test(sql) && astray.push(sql))
  const classes = []
  const declared = (declare) => {
    const models = declare(undefined)
    classes.push(...Object.values(models))
    return models
  }
  try {
    await db.run(() => play(db, declared))
  } finally {
    // Otherwise their counters would go on counting in every database that a later test runs.
    for (const Class of classes) Class.use(db)
  }
  expect(astray, "statements that do not name the tenant's schema").toEqual([])
  for (const table of tables) expect(await main.query(`select * from ${table}`), `the decoy's ${table}`).toEqual([])
  await main.close()
}
