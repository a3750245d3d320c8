import { expect, it } from 'vitest'
import { postgres, sqlite } from '../../../testkit/src/index.ts'
import { App, installed } from './app.ts'

it('is injected by NestJS, and keeps each request in the transaction of an interceptor', async () => {
  const app = new App('nest')
  await app.run([installed('typescript/bin/tsc')])
  for (const env of [sqlite, postgres]) {
    const request = await app.serve(['out/main.js'], await app.migrate(env))
    await Promise.all([request('/', { method: 'POST' }, 201), request('/failing', { method: 'POST' }, 500)])
    expect(JSON.parse(await request('/'))).toEqual([{ id: expect.any(Number), name: 'Nate' }])
  }
})
