import { beforeEach, expect, it, onTestFinished, vi } from 'vitest'
import { migration, project } from './support.ts'

beforeEach(() => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] })
  onTestFinished(() => vi.useRealTimers())
  globalThis.pass = (ms) => vi.advanceTimersByTime(ms)
  // This moves the clock and fires no timer, as a run of SQLite's statements does.
  globalThis.block = (ms) => vi.spyOn(performance, 'now').mockReturnValue(performance.now() + ms)
})

const shown = { showsActivity: true }
const slow = (code) => project({ 'db/migrate/1_slow.ts': migration(`async up(schema) { ${code} }, down() {}`) })

it('tells of a step that is still running, after two seconds and then now and again', async () => {
  const { stdout } = await slow('globalThis.pass(20_000)').succeed('migrate', shown)
  expect(stdout.match(/still running.*/g)).toEqual([
    "still running after 2.0 s: the migration's own code",
    "still running after 17.0 s: the migration's own code",
  ])
})

it('says nothing of a command that is quick, nor once it has ended', async () => {
  let printed = ''
  await slow('globalThis.pass(1900)').succeed('migrate', { ...shown, onOutput: (text) => (printed += text) })
  globalThis.pass(60_000)
  expect(printed).not.toContain('still running')
})

it.each(['verify', 'check'])('names the migration that keeps %s busy, on standard error', async (command) => {
  const { succeed } = slow('globalThis.pass(2000)')
  await succeed('migrate')
  const { stdout, stderr } = await succeed(command, shown)
  expect(stderr).toContain('still running after 2.0 s: applying 1_slow on a scratch database')
  expect(stdout).not.toContain('still running')
})

it('gives its notice between statements, where no timer can fire', async () => {
  const { succeed, write } = slow('')
  write({ 'db/seeds.js': "export default async (db) => { globalThis.block(2500); await db.query('select 1') }" })
  await succeed('migrate')
  expect((await succeed('seed', shown)).stderr).toContain('still running after 2.5 s: joinery seed')
})

it('keeps the notice on one line of a terminal', async () => {
  const { stdout, stderr } = await slow('globalThis.pass(2200)').succeed('verify', { ...shown, isTTY: true })
  expect(stdout).toMatch(/2\.1 s {2}applying 1_slow[^\n]*2\.2 s {2}applying 1_slow/)
  expect(stderr).toBe('')
})

it('does not write over a question', async () => {
  const body = "change: (m) => m.createTable('people')"
  const { succeed, write } = project({ 'db/migrate/1_people.ts': migration(body) })
  write({ 'db/seeds.js': "export default (db) => db.query('insert into people (id) values (1)')" })
  await succeed('migrate')
  await succeed('seed')
  const onOutput = (text) => text.includes('[y/N]') && queueMicrotask(() => globalThis.pass(5000))
  const { stdout, stderr } = await succeed('rollback', { ...shown, isTTY: true, input: 'y\n', onOutput })
  expect(stderr).toContain('[y/N]')
  expect(stdout).not.toMatch(/\d\.\d s {2}/)
})
