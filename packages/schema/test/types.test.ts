import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { run } from '@joinery/testkit'
import { expect, it } from 'vitest'

it('compiles commands and their options, and no typo of them', async () => {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc')
  const outcome = await run(process.execPath, [tsc, '-p', fileURLToPath(new URL('types', import.meta.url))])
  expect(outcome).toMatchObject({ code: 0, stdout: '' })
})
