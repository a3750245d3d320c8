import { readFileSync } from 'node:fs'
import { arch, availableParallelism, cpus, totalmem, type } from 'node:os'
import { join } from 'node:path'
import type { Databases } from '../data/databases.ts'
import { DIALECT_TITLES } from '../data/dialects.ts'
import type { Options } from '../options.ts'
import { BENCH, PEERS } from '../paths.ts'
import { section } from './format.ts'

const VERSION_SQL = {
  sqlite: 'select sqlite_version() as version',
  postgres: "select current_setting('server_version') as version",
}

function installed(folder: string, name: string): string {
  return `${name} ${JSON.parse(readFileSync(join(folder, 'node_modules', name, 'package.json'), 'utf8')).version}`
}

/** When, on what and with which command the figures were measured. */
export async function describeEnvironment(
  options: Options,
  args: readonly string[],
  databases: Databases,
): Promise<string> {
  const software = [`Node ${process.versions.node}`]
  for (const dialect of options.dialects) {
    const [{ version }] = await databases.with(dialect, [], (store) => store.open().sql(VERSION_SQL[dialect]))
    software.push(`${DIALECT_TITLES[dialect]} ${version}`)
  }
  const packages = [
    ...['joinery', 'better-sqlite3', 'pg', 'typescript'].map((name) => installed(BENCH, name)),
    ...options.contenders.flatMap(({ peer }) => (peer ? [installed(PEERS, peer)] : [])),
  ]
  // The path of --json says nothing about the figures, and belongs to one machine.
  const shown = args.filter((arg, at) => !arg.startsWith('--json') && args[at - 1] !== '--json')
  const gigabytes = Math.round(totalmem() / 2 ** 30)
  const lines = [
    `Measured on ${new Date().toISOString().slice(0, 10)} with \`npm run bench -- ${shown.join(' ')}\`.`,
    `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${gigabytes} GB, ${type()} ${arch()}.`,
    `${software.join(', ')}.`,
    `${packages.join(', ')}.`,
  ]
  return section('Hardware and versions', lines.map((line) => `- ${line}`).join('\n'))
}
