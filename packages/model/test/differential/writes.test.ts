// Plays random writes on models with random plugins, and holds each against what the plugins promise. The same script is
// then played with each shortcut switched off, and must come out the same.
// DIFFERENTIAL_RUNS=200 makes it longer, and DIFFERENTIAL_SEED=… starts elsewhere or repeats a failure.
import { setImmediate } from 'node:timers/promises'
import { eachDatabase } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { shortcuts } from '../../src/shortcuts.ts'
import { randomFrom } from './random.ts'
import { checkStatementCaches } from './self-checks.ts'
import { checkRecords, checkRecordsPutBack, INVARIANTS } from './writes/invariants.ts'
import { declare, randomOptions, tenant } from './writes/models.ts'
import { ROUTES } from './writes/routes.ts'
import { createTables, fillTables, isTime, numberAfter, readTables } from './writes/rows.ts'
import { Step } from './writes/step.ts'

const runsOn = (dialect) => Number(process.env.DIFFERENTIAL_RUNS ?? (dialect === 'sqlite' ? 20 : 8))
const SEED = Number(process.env.DIFFERENTIAL_SEED ?? 1)
const STEPS = 40

const ROLLBACK = new Error('on purpose')

const SETTINGS = {
  alone: (_, work) => work(),
  'in a transaction': (db, work) => db.transaction(work),
  'rolled back': (db, work) =>
    db.transaction(async () => {
      await work()
      throw ROLLBACK
    }),
}

checkStatementCaches()

/** Runs a route and checks it. Gives the rows afterwards, and what a caller could tell of the outcome. */
async function perform(step, route, setting) {
  const { db, options, heard } = step
  heard.length = 0
  const { result, error } = await SETTINGS[setting](db, async () => route.run()).then(
    (result) => ({ result }),
    (error) => ({ error }),
  )
  if (error && error !== ROLLBACK && !step.mayFailWith.has(error.name)) throw error
  if (step.mustFail) expect([...step.mayFailWith], 'it must fail').toContain(error?.name)
  const rows = await readTables(db, options)
  // How far a failing call gets before it fails is not promised, so what it called on the way is left out.
  const outcome = { result, error: error?.name, heard: error && error !== ROLLBACK ? [] : [...heard] }
  if (error) {
    expect(rows, 'the rows after a failure').toEqual(step.rows)
    expect(heard.filter((event) => event.startsWith('afterCommit'))).toEqual([])
    checkRecordsPutBack(step)
    await dropUnsaved(step, route)
  } else {
    route.check(rows, result)
    for (const check of Object.values(INVARIANTS)) check(step, route, rows)
    await checkRecords(step, rows)
  }
  return { rows, outcome }
}

/** What a failed step has assigned or built would otherwise be saved by a later one. */
async function dropUnsaved({ given }, { needsReload }) {
  for (const [record, { isResult }] of given) {
    if (!isResult && !record.isNew && (needsReload || Object.keys(record.changes).length > 0)) await record.reload()
  }
}

/** The rows with each time replaced by the number of the step that wrote it. */
const withStepsForTimes = (rows, starts) =>
  JSON.parse(JSON.stringify(rows), (column, value) =>
    isTime(column) && value ? `step ${starts.findLastIndex((start) => start <= value) + 1}` : value,
  )

/** Plays the script of a seed, and gives each step's outcome. With `expected`, each must equal the one there. */
async function play(world, seed, expected = undefined) {
  const { db, options } = world
  const random = randomFrom(seed)
  await fillTables(db, options, random)
  let rows = await readTables(db, options)
  const [hands, starts, outcomes, story] = [{ 1: new Map(), 2: new Map() }, [], [], []]

  async function takeStep(number) {
    await numberAfter(db, number * 20)
    const step = new Step(
      { ...world, random },
      { number, rows, tenant: tenant.getStore(), hand: hands[tenant.getStore()] },
    )
    const name = random.pick(Object.keys(ROUTES))
    const route = await ROUTES[name](step)
    // No two steps share a millisecond, so that a stored time tells which one wrote it.
    for (const now = Date.now(); Date.now() === now; ) await setImmediate()
    step.startedAt = Date.now()
    starts.push(step.startedAt)
    if (!route) return
    const setting = random.pick(['alone', 'alone', 'alone', 'alone', 'in a transaction', 'rolled back'])
    story.push(
      `${number}. ${name} ${route.table ?? ''} (${step.notes.join(', ')}) as tenant ${step.tenant}, ${setting}`,
    )
    const done = await perform(step, route, setting)
    rows = done.rows
    outcomes.push({ ...done.outcome, rows: withStepsForTimes(rows, starts) })
    if (expected) expect(outcomes.at(-1), 'the outcome').toEqual(expected[outcomes.length - 1])
  }

  try {
    for (let number = 1; number <= STEPS; number++)
      await tenant.run(random.chance(0.75) ? 1 : 2, () => takeStep(number))
  } catch (error) {
    const off = Object.keys(shortcuts).filter((name) => !shortcuts[name])
    const plugins = JSON.stringify(options, (_, value) => value || undefined)
    error.message += `\nat step ${story.at(-1)}\nwith shortcuts off: [${off}]\nand ${plugins}\nafter\n${story.slice(0, -1).join('\n')}`
    throw error
  }
  return outcomes
}

eachDatabase((env) => {
  it.each(Array.from({ length: runsOn(env.dialect) }, (_, at) => SEED + at))(
    "keeps every plugin's promises, with each shortcut and without (DIFFERENTIAL_SEED=%i)",
    async (seed) => {
      // The databases play different scripts, which covers more of them.
      const base = seed * 4 + { postgres: 0, sqlite: 2, mysql: 1e6, mariadb: 1e6 + 2 }[env.server ?? env.dialect]
      const [db, options, heard] = [await env.open(), randomOptions(randomFrom(base)), []]
      await createTables(db, options)
      // A model may remember which shortcuts it can take, so each play has models of its own.
      const playAnew = (expected) =>
        play({ db, options, heard, models: declare(db, options, heard) }, base + 1, expected)
      const outcomes = await playAnew(undefined)
      expect(outcomes.filter(({ error }) => !error).length).toBeGreaterThan(STEPS / 4)
      for (const name of Object.keys(shortcuts)) {
        shortcuts[name] = false
        await playAnew(outcomes).finally(() => {
          shortcuts[name] = true
        })
      }
    },
  )
})
