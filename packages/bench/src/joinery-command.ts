import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import type { Address } from './data/dialects.ts'
import { ROOT } from './paths.ts'

/** The milliseconds of a whole `joinery` process, which must succeed. */
export async function timeCommand(command: string, project: string, address: Address): Promise<number> {
  const url = address.dialect === 'sqlite' ? `sqlite:${address.file}` : address.url
  const args = [join(ROOT, 'dist/bin.cjs'), ...command.split(' '), '--database', url]
  const start = performance.now()
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: project, maxBuffer: 2 ** 26 })
  if (command === 'verify') assert.match(stdout, /^(\d+) of \1 migrations proved|^0 of 1 migration .* 1 baseline\.$/m)
  return performance.now() - start
}
