import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { run } from '@joinery/testkit'
import { expect, it } from 'vitest'

it.each([
  ['legacy', 'types/tsconfig.json'],
  ['standard', 'types/tsconfig.standard.json'],
])('compiles right uses of a model and no wrong one, with %s decorators', async (_, project) => {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc')
  const outcome = await run(process.execPath, [tsc, '-p', fileURLToPath(new URL(project, import.meta.url))])
  expect(outcome).toMatchObject({ code: 0, stdout: '' })
})
