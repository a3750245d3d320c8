import { existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { connect } from '@joinery/database'
import { expect, it } from 'vitest'
import { runScript, tempDir } from '../src/index.ts'

it('stops the server and removes its data when the run that started it is killed', async () => {
  const script = join(tempDir(), 'killed.mts')
  writeFileSync(
    script,
    `import { connect } from '${new URL('../../database/src/index.ts', import.meta.url)}'
    import { PostgresServer } from '${new URL('../src/postgres-server.ts', import.meta.url)}'
    const { url } = await PostgresServer.start()
    const [{ data_directory: data }] = await (await connect(url)).query('show data_directory')
    process.stdout.write(JSON.stringify({ url, data }), () => process.kill(process.pid, 'SIGKILL'))`,
  )
  const { url, data } = JSON.parse((await runScript(script)).stdout)
  await expect.poll(() => existsSync(data), { timeout: 60_000 }).toBe(false)
  await expect(connect(url)).rejects.toThrow('ECONNREFUSED')
})
