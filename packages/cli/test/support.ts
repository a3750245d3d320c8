import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { Readable } from 'node:stream'
import { connect } from '@joinery/database'
import { tempDir } from '@joinery/testkit'
import { expect } from 'vitest'
import { main } from '../src/main.ts'
import { loadModels } from '../src/project/models.ts'
import { Output } from '../src/terminal/output.ts'

export const migration = (body, more = '') =>
  `import { defineMigration } from 'joinery'\n${more}\nexport default defineMigration({\n${body}\n})\n`

export const PEOPLE = {
  'db/migrate/001_create_people.ts': migration("change(m) { m.createTable('people', (t) => t.string('name')) }"),
}

/** A folder with these files. */
function folderWith(files = {}) {
  const root = tempDir()
  const write = (more) => {
    for (const [path, content] of Object.entries(more)) {
      mkdirSync(dirname(join(root, path)), { recursive: true })
      writeFileSync(join(root, path), content)
    }
  }
  write({ 'package.json': '{ "type": "module" }', ...files })
  return {
    root,
    write,
    read: (path) => readFileSync(join(root, path), 'utf8'),
    has: (path) => existsSync(join(root, path)),
    list: (path) => readdirSync(join(root, path)).sort(),
  }
}

/** The same, with `joinery(…)` to run a command there, in this process. A text is split at its spaces. */
export function project(files = {}, url = undefined) {
  const folder = folderWith(files)
  async function joinery(
    command,
    { cwd = '.', env = {}, input = '', isTTY = false, showsActivity = false, onOutput = (_) => {} } = {},
  ) {
    const result = { stdout: '', stderr: '' }
    const sink = (name) => ({
      isTTY,
      write(text) {
        result[name] += text
        onOutput(text)
      },
    })
    const before = { cwd: process.cwd(), env: { ...process.env } }
    const setEnv = (variables) => {
      for (const name of Object.keys(process.env)) delete process.env[name]
      for (const [name, value] of Object.entries(variables)) if (value !== undefined) process.env[name] = value
    }
    setEnv({ ...before.env, DATABASE_URL: url, NO_COLOR: undefined, TERM: 'xterm', ...env })
    process.chdir(join(folder.root, cwd))
    const output = new Output({
      stdin: Object.assign(Readable.from([input]), { isTTY }),
      stdout: sink('stdout'),
      stderr: sink('stderr'),
    })
    // On a busy machine any command may be slow enough for a notice, which would change what it prints.
    if (!showsActivity) output.activity.set = () => {}
    try {
      const code = await main(typeof command === 'string' ? command.split(' ').filter(Boolean) : command, { output })
      return { code, ...result }
    } finally {
      process.chdir(before.cwd)
      setEnv(before.env)
    }
  }
  async function succeed(command, options = {}) {
    const outcome = await joinery(command, options)
    expect(outcome.code, `${command}\n${outcome.stdout}${outcome.stderr}`).toBe(0)
    return outcome
  }
  /** The project's models by name, using `db`. */
  async function models(db) {
    const loaded = await loadModels({ models: join(folder.root, 'src/models') })
    for (const { Class } of loaded) Class.use(db)
    return Object.fromEntries(loaded.map(({ Class, exportName }) => [exportName, Class]))
  }
  return { ...folder, joinery, succeed, models }
}

/** The first column of each row. */
export async function query(url, text) {
  const db = await connect(url)
  const rows = await db.query(text).finally(() => db.close())
  return rows.map((row) => Object.values(row)[0])
}
