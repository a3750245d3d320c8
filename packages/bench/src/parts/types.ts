import { spawnSync } from 'node:child_process'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { generateApp } from '../data/generated-app.ts'
import { atMost, GOALS } from '../goals.ts'
import { TEMPORARY } from '../paths.ts'
import { count, section, table, time, times } from '../report/format.ts'
import { median } from '../statistics.ts'
import type { Part } from './part.ts'

const SIZES = [20, 200]

interface Compilation {
  readonly ms: number
  readonly checkMs: number
  readonly instantiations: number
}

function typeCheck(folder: string): Compilation {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc')
  const start = performance.now()
  const { status, stdout, stderr } = spawnSync(process.execPath, [tsc, '-p', folder, '--diagnostics'], {
    encoding: 'utf8',
  })
  const ms = performance.now() - start
  if (status !== 0) throw new Error(`The generated models do not compile:\n${(stdout + stderr).slice(0, 2000)}`)
  const figure = (label: string): number => Number(stdout.match(new RegExp(`^${label}: +([\\d.]+)`, 'm'))?.[1])
  return { ms, checkMs: 1000 * figure('Check time'), instantiations: figure('Instantiations') }
}

/** `tsc` on a small and a large app, against the built declarations. */
export const types: Part = async ({ runs = 3 }) => {
  const folders = SIZES.map((models) => join(TEMPORARY, 'types', String(models)))
  for (const [at, folder] of folders.entries()) generateApp(folder, SIZES[at])
  const samples = Array.from({ length: runs }, () => folders.map(typeCheck))
  const medians = (key: keyof Compilation): number[] => SIZES.map((_, at) => median(samples.map((run) => run[at][key])))
  function row(title: string, key: keyof Compilation, format: (value: number) => string): string[] {
    const [small, large] = medians(key)
    return [title, format(small), format(large), times(large / small)]
  }
  const [small, large] = medians('ms')
  const markdown = section(
    'Type checking',
    `\`tsc\` on generated models with associations and queries, median of ${runs}.`,
    table(
      ['', ...SIZES.map((models) => `${models} models`), '×'],
      [
        row('the whole command', 'ms', time),
        row('checking alone', 'checkMs', time),
        row('type instantiations', 'instantiations', count),
      ],
    ),
  )
  return {
    markdown,
    verdicts: [atMost(`tsc on ${SIZES[1]} models against ${SIZES[0]}`, large / small, GOALS.tenfold)],
    samples,
  }
}
