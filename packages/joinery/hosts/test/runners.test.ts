import { expect, it } from 'vitest'
import { eachDatabase } from '../../../testkit/src/index.ts'
import { App, installed } from './app.ts'

eachDatabase((env) => {
  it.each([
    ['Jest', [installed('jest/bin/jest.js'), '--no-watchman']],
    ['Vitest', [installed('vitest/vitest.mjs'), 'run']],
  ])('%s migrates from a folder, and rolls each test back from its hooks', async (_, command) => {
    const url = await env.createUrl()
    expect(await new App('runners').run(command, { DATABASE_URL: url })).toMatch(/Tests:? +5 passed/)
    const db = await env.open({ url })
    expect(await db.query('select * from people')).toEqual([])
  })
})
