import { readFileSync } from 'node:fs'
import { arch, availableParallelism, cpus, loadavg, totalmem, type } from 'node:os'
import { join } from 'node:path'
import { CONTENDERS } from '../contenders.ts'
import type { Databases } from '../data/databases.ts'
import { DIALECT_TITLES, DIALECTS } from '../data/dialects.ts'
import { BENCH, PEERS } from '../paths.ts'

const VERSION_SQL = {
  sqlite: 'select sqlite_version() as version',
  postgres: "select current_setting('server_version') as version",
  mysql: 'select version() as version',
}

function installed(folder: string, name: string): string {
  return `${name} ${JSON.parse(readFileSync(join(folder, 'node_modules', name, 'package.json'), 'utf8')).version}`
}

export async function describeVersions(databases: Databases): Promise<string> {
  const software = [`Node ${process.versions.node}`]
  for (const dialect of DIALECTS) {
    const [{ version }] = await databases.with(dialect, [], (store) => store.open().sql(VERSION_SQL[dialect]))
    software.push(`${DIALECT_TITLES[dialect]} ${version}`)
  }
  const packages = [
    ...['joinery', 'better-sqlite3', 'pg', 'mysql2', 'typescript'].map((name) => installed(BENCH, name)),
    ...CONTENDERS.flatMap(({ peer }) => (peer ? [installed(PEERS, peer)] : [])),
  ]
  return [software, packages].map((names) => `- ${names.join(', ')}.`).join('\n')
}

/** When, with which command and on what a part's figures were measured. */
export function describeRun(args: readonly string[]): string {
  // The path of --json says nothing about the figures, and belongs to one machine.
  const shown = args.filter((arg, at) => !arg.startsWith('--json') && args[at - 1] !== '--json')
  const gigabytes = Math.round(totalmem() / 2 ** 30)
  const machine = `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${gigabytes} GB, ${type()} ${arch()}`
  // The benchmark alone makes a load of about 1. More than that tells the reader that the figures are rough.
  const load = `load average ${loadavg()[0].toFixed(1)}`
  return `<sub>${new Date().toISOString().slice(0, 10)}, \`npm run bench -- ${shown.join(' ')}\`, ${machine}, ${load}.</sub>`
}
