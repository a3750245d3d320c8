import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { repositoryRoot } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { createProgram } from '../src/commands/program.ts'
import { migration, PEOPLE, project } from './support.ts'

const below = (command, path = []) =>
  command.commands.flatMap((child) => [
    [[...path, child.name()].join(' '), child],
    ...below(child, [...path, child.name()]),
  ])
const COMMANDS = below(createProgram({}, () => {}))

it.each(['', ...COMMANDS.map(([name]) => name)])('joinery %s --help has an example', async (name) => {
  const { code, stdout } = await project().joinery(`${name} --help`)
  expect([code, stdout]).toEqual([0, expect.stringMatching(new RegExp(`\nExamples?:\n  joinery ${name}`))])
})

it('has every command and option in the reference', () => {
  const reference = readFileSync(join(repositoryRoot, 'docs/cli.md'), 'utf8')
  for (const [name, command] of COMMANDS) {
    expect(reference).toContain(`\`${name}`)
    for (const { long } of command.options) expect(reference).toContain(long)
  }
})

it.each([
  ['migrat', /unknown command 'migrat'\n\(Did you mean migrate\?\)/],
  ['migrate --dry', /unknown option '--dry'/],
  ['migrate --to latest', /digits of a version/],
  ['rollback --steps 0', /1 or more/],
  ['redo --steps 2 --only 1', /cannot be used with/],
  ['rollback 2', /too many arguments/],
  ['generate model', /missing required argument 'name'/],
  ['status --database people.db', /--database is wrong.*no scheme/],
  ['postgres://me:secret@localhost/app', /postgres:\/\/me:…@localhost/],
  ['db', /Usage: joinery db/],
  ['', /Usage: joinery/],
])('exits with 2 for the wrong usage "%s"', async (command, message) => {
  expect(await project(PEOPLE).joinery(command)).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  })
})

it('gives one message for a failure, and its stack only with --verbose', async () => {
  const { joinery } = project({ 'db/migrate/1_bad.ts': migration("up() { throw new Error('boom') }") })
  const { code, stderr } = await joinery('migrate')
  expect([code, stderr]).toEqual([
    1,
    'error: The migration 1_bad (db/migrate/1_bad.ts:4) failed: boom. Its changes were undone.\n',
  ])
  expect((await joinery('migrate --verbose')).stderr).toMatch(/^\s+at .*1_bad\.ts:4/m)
})

it('points to init where there are no migrations, and makes no database', async () => {
  const { joinery, has } = project()
  expect(await joinery('migrate')).toMatchObject({ code: 1, stderr: expect.stringContaining('Run `joinery init`') })
  expect(has('db')).toBe(false)
})

it('uses colour only on a terminal, and not under NO_COLOR', async () => {
  const { joinery } = project(PEOPLE)
  expect((await joinery('status', { isTTY: true })).stdout).toContain('\x1b[33mdown')
  expect((await joinery('status', { isTTY: true, env: { NO_COLOR: '1' } })).stdout).not.toContain('\x1b')
  expect((await joinery('migrate', { env: { CI: 'true' } })).stdout).not.toContain('\x1b')
})
