import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { PEOPLE, project } from './support.ts'

const utf16 = (text) => Buffer.from(text, 'utf16le')
const config = (body) => `import { defineConfig } from 'joinery'\nexport default defineConfig({ ${body} })\n`
const LINE = 'DATABASE_URL=sqlite:db/café.sqlite3'

it.each([
  ['quotes', 'DATABASE_URL="sqlite:db/café.sqlite3"'],
  ['export, spaces and a comment', "export DATABASE_URL = 'sqlite:db/café.sqlite3'  # ours"],
  ['an older value commented out', `${LINE}\n# DATABASE_URL=sqlite:old.sqlite3\n`],
  ['CRLF', `A=1\r\n${LINE}\r\nB=2\r\n`],
  ['a byte-order mark', `\ufeff${LINE}`],
  ['UTF-16', utf16(`\ufeff${LINE}\r\n`)],
  ['UTF-16 with no mark', utf16(LINE)],
  ['big-endian UTF-16', utf16(`\ufeff${LINE}`).swap16()],
  ['a comment in a code page', Buffer.concat([Buffer.from('# donn\xe9es\n', 'latin1'), Buffer.from(LINE)])],
])('reads a .env with %s, from a subfolder', async (_, content) => {
  const { joinery, list } = project({ ...PEOPLE, '.env': content, 'src/deep/file.txt': '' })
  expect(await joinery('db create', { cwd: 'src/deep' })).toMatchObject({ code: 0, stderr: '' })
  expect(list('db')).toEqual(['café.sqlite3', 'migrate'])
})

it.each([
  ['no equals sign', 'A=1\nDATABASE_URL sqlite:x.sqlite3', /Line 2 of \.env cannot be read/],
  ['a name in lower case', 'database_url=sqlite:x.sqlite3', /Line 1 of \.env cannot be read/],
  ['an open quote', 'DATABASE_URL="sqlite:x.sqlite3', /quote that is not closed/],
  ['a # in a bare URL', 'DATABASE_URL=sqlite:x#secret.sqlite3', /Put the URL in quotes/],
  ['another variable', `DATABASE_URL=sqlite:\${secret}.sqlite3`, /refers to another variable/],
  ['a value in a code page', Buffer.from(LINE, 'latin1'), /not UTF-8/],
  ['two encodings', Buffer.concat([Buffer.from('A=1\n'), utf16(LINE)]), /one encoding/],
  ['an unknown scheme', 'DATABASE_URL=oracle://root:secret@localhost/app', /DATABASE_URL in \.env is wrong.*oracle/],
])('refuses a .env with %s, and makes no database', async (_, content, message) => {
  const { joinery, list } = project({ ...PEOPLE, '.env': content })
  const { code, stderr } = await joinery('migrate')
  expect([code, stderr]).toEqual([1, expect.stringMatching(message)])
  expect(stderr).not.toContain('secret')
  expect(list('db')).toEqual(['migrate'])
})

it.each([
  ['a folder', (path) => mkdirSync(path)],
  ['a link to nothing', (path) => symlinkSync('gone', path)],
])('refuses a .env that is %s', async (_, make) => {
  const { joinery, root } = project(PEOPLE)
  make(join(root, '.env'))
  expect(await joinery('migrate')).toMatchObject({ code: 1, stderr: expect.stringContaining('Cannot read .env') })
})

it('takes the database from the flag, the environment, .env, the settings and the default, in that order', async () => {
  const { joinery, write } = project({ ...PEOPLE, 'src/file.txt': '' })
  const created = async (command, options) => (await joinery(`db create ${command}`, { cwd: 'src', ...options })).stdout
  expect(await created('')).toBe('Created db/development.sqlite3.\n')
  write({ 'joinery.config.ts': config("database: 'sqlite:config.sqlite3'") })
  expect(await created('')).toBe('Created config.sqlite3.\n')
  write({ '.env': 'DATABASE_URL=sqlite:file.sqlite3' })
  expect(await created('')).toBe('Created file.sqlite3.\n')
  const env = { DATABASE_URL: 'sqlite:variable.sqlite3' }
  expect(await created('', { env })).toBe('Created variable.sqlite3.\n')
  expect(await created('--database sqlite:flag.sqlite3', { env })).toBe('Created src/flag.sqlite3.\n')
})

it('gives a package that has a .env of its own that database, not the one of the project above', async () => {
  const { joinery } = project({
    ...PEOPLE,
    'inner/package.json': '{}',
    'inner/.env': 'DATABASE_URL=sqlite:own.sqlite3',
  })
  expect((await joinery('db create', { cwd: 'inner' })).stdout).toBe('Created own.sqlite3.\n')
})

it('says which database it uses when DATABASE_URL is empty', async () => {
  const { stderr } = await project({ ...PEOPLE, '.env': 'DATABASE_URL=' }).joinery('db create')
  expect(stderr).toBe('warning: DATABASE_URL is empty, so the database is db/development.sqlite3.\n')
})

it.each([
  ['a byte-order mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', (text) => utf16(`\ufeff${text}`)],
])('reads settings saved with %s, which see the variables of .env', async (_, save) => {
  const { joinery, list } = project({
    '.env': 'FOLDER=steps',
    'joinery.config.ts': save(config("database: 'sqlite:café.sqlite3', migrations: process.env.FOLDER")),
    'steps/1_a.js': 'export default { change() {} }',
  })
  expect((await joinery('migrate', { cwd: 'steps' })).stdout).toContain('Applied 1 migration in café.sqlite3.')
  expect(list('.').filter((name) => name.includes('config'))).toEqual(['joinery.config.ts'])
})

it.each([
  [config("databse: 'sqlite:x'"), /no option "databse"\. Did you mean "database"/],
  [config('migrations: 3'), /migrations must be a folder's path/],
  ['export const database = 1', /does not export its settings/],
  ["export default {}\nthrow new Error('boom')", /Cannot load joinery\.config\.ts:2: boom/],
  [
    "import { connect } from 'joinery'\nawait connect('sqlite:x.sqlite3')\nexport default {}",
    /connects to a database while it loads/,
  ],
])('refuses settings that are wrong: %s', async (content, message) => {
  const outcome = await project({ ...PEOPLE, 'joinery.config.ts': content }).joinery('migrate')
  expect(outcome).toMatchObject({ code: 1, stdout: '', stderr: expect.stringMatching(message) })
})
