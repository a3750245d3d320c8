import { chmodSync, cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { expect, it } from 'vitest'
import { repositoryRoot, run, tempDir } from '../../testkit/src/index.ts'

const COMPILING = 'Compiling SQLite. This happens once, and takes a few minutes.\n'
// As pnpm reports a build by node-gyp.
const COMPILER = `.../node_modules/better-sqlite3 install: gyp info it worked if it ends with ok
.../node_modules/better-sqlite3 install: sqlite3.c:1: a remark of the compiler`

/** Runs the set-up script in an empty checkout, where `npx pnpm` prints `output` and exits with `code`. */
function setUp(output: string, code: number) {
  const root = tempDir()
  for (const folder of ['bin', 'examples', 'node_modules']) mkdirSync(join(root, folder))
  const script = 'packages/joinery/scripts/setup.mjs'
  cpSync(join(repositoryRoot, script), join(root, script))
  writeFileSync(join(root, 'packages/joinery/scripts/build.mjs'), 'export async function buildPackage() {}')
  symlinkSync(join(repositoryRoot, 'node_modules/better-sqlite3'), join(root, 'node_modules/better-sqlite3'))
  writeFileSync(join(root, 'bin/npx'), `#!/bin/sh\necho '${output}'\nexit ${code}\n`)
  chmodSync(join(root, 'bin/npx'), 0o755)
  return run(process.execPath, [join(root, script)], {
    env: { PATH: join(root, 'bin') + delimiter + process.env.PATH },
  })
}

it.each([
  ['says in one line that it compiles SQLite', COMPILER, COMPILING],
  ['does not speak of compiling when the driver comes built', 'Done in 1s', ''],
])('%s', async (_, output, line) => {
  const stderr = `Installing dependencies.\n${line}Building joinery.\n`
  expect(await setUp(output, 0)).toEqual({ code: 0, stdout: '', stderr })
})

it("shows the compiler's output when it fails", async () => {
  expect(await setUp(COMPILER, 1)).toMatchObject({ code: 1, stderr: expect.stringContaining(COMPILER) })
})
