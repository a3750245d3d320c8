// Plays random writes on models with random plugins, and holds each against what the plugins promise. The same script is
// then played with each shortcut switched off, and must come out the same.
// DIFFERENTIAL_RUNS=200 makes it longer, and DIFFERENTIAL_SEED=… starts elsewhere or repeats a failure.
import { setImmediate } from 'node:timers/promises'
import { eachDatabase } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { shortcuts } from '../../src/shortcuts.ts'
import { randomFrom } from './random.ts'
import { checkStatementCaches } from './self-checks.ts'
import { inDatabase } from './tenancy.ts'
import { comparable } from './writes/form-routes.ts'
import { checkRecords, checkRecordsPutBack, INVARIANTS } from './writes/invariants.ts'
import { declare, randomOptions, tenant } from './writes/models.ts'
import { ROUTES } from './writes/routes.ts'
import { createTables, fillTables, isTime, numberAfter, readTables, rowOf, TABLES } from './writes/rows.ts'
import { Step } from './writes/step.ts'

const runsOn = (dialect) => Number(process.env.DIFFERENTIAL_RUNS ?? (dialect === 'sqlite' ? 16 : 5))
const SEED = Number(process.env.DIFFERENTIAL_SEED ?? 1)
const STEPS = 40
const IDS_A_STEP = 40

const ROLLBACK = new Error('on purpose')

const SETTINGS = {
  alone: (_, work) => work(),
  'in a transaction': (db, work) => db.transaction(work),
  async 'in a transaction that goes on'(db, work) {
    const [outcome] = await db.transaction(() => Promise.allSettled([work()]))
    if (outcome.reason) throw outcome.reason
    return outcome.value
  },
  'rolled back': (db, work) =>
    db.transaction(async () => {
      await work()
      throw ROLLBACK
    }),
}

checkStatementCaches()

/** The rows that a route's plain calls leave, which are then rolled back. It is undefined if they fail. */
async function rowsAfterPlainCalls({ db, options, number, mayFailWith }, { plainly }) {
  let rows
  await SETTINGS['rolled back'](db, async () => {
    await plainly()
    rows = await readTables(db, options)
  }).catch((error) => {
    if (error !== ROLLBACK && !mayFailWith.has(error.name)) throw error
  })
  await numberAfter(db, number * IDS_A_STEP + IDS_A_STEP / 2)
  return rows
}

/** Runs a route and checks it. Gives the rows afterwards, and what a caller could tell of the outcome. */
async function perform(step, route, setting) {
  const { db, options, heard } = step
  const plainRows = route.plainly && (await rowsAfterPlainCalls(step, route))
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
    route.check?.(rows, result)
    if (plainRows)
      expect(comparable(step, rows), 'the rows, beside those of plain calls').toEqual(comparable(step, plainRows))
    for (const check of Object.values(INVARIANTS)) check(step, route, rows)
    await checkRecords(step, rows)
  }
  return { rows, outcome }
}

/** What a failed step has assigned or built would otherwise be saved by a later one. */
async function dropUnsaved({ given, hand, rows }, { needsReload }) {
  for (const [record, { table, isResult }] of given) {
    if (isResult || record.isNew || !(needsReload || Object.keys(record.changes).length > 0)) continue
    const row = rowOf(rows, table, record.id)
    // A record whose row has gone, or has left its class, cannot be reloaded.
    if (row && row.type === record.type) await record.reload()
    else hand.delete(`${table} ${record.id}`)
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
    await numberAfter(db, number * IDS_A_STEP)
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
    const inside = route.isSubmit ? 'in a transaction that goes on' : 'in a transaction'
    const setting = random.pick(['alone', 'alone', 'alone', 'alone', inside, 'rolled back'])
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
      const [options, heard] = [randomOptions(randomFrom(base)), []]
      const place = { isTenant: seed % 3 === 2, tables: TABLES, createTables: (db) => createTables(db, options) }
      await inDatabase(env, place, async (db, declared) => {
        // A model may remember which shortcuts it can take, so each play has models of its own.
        const playAnew = (expected) =>
          play({ db, options, heard, models: declared((own) => declare(own, options, heard)) }, base + 1, expected)
        const outcomes = await playAnew(undefined)
        expect(outcomes.filter(({ error }) => !error).length).toBeGreaterThan(STEPS / 4)
        for (const name of Object.keys(shortcuts)) {
          shortcuts[name] = false
          await playAnew(outcomes).finally(() => {
            shortcuts[name] = true
          })
        }
      })
    },
  )
})
