import { type Database, isPlainObject, sql } from '@joinery/database'
import { defineMigration, type Migration } from '../api/migration.ts'
import { History } from '../migrator/history.ts'
import { byVersion } from '../migrator/sources.ts'
import {
  blockCode,
  callCode,
  columnCode,
  migrationCode,
  oneLine,
  sqlCode,
  statementCode,
  valueCode,
} from '../source/code.ts'
import { commandsFor, Expression, type PlainCall } from '../structure/commands-for.ts'
import type { Structure } from '../structure/structure.ts'
import { readStructure, type StructureSettings } from './project-structure.ts'

const HEADING =
  'Written by `joinery schema dump`, and read by `joinery schema load`. To change the schema, write a migration.'

/** The text of `db/schema.ts`: one migration that builds the whole schema, and the versions that it stands for. */
export async function dumpSchema(
  db: Database,
  settings: StructureSettings = {},
  heading = HEADING,
): Promise<{ source: string; omissions: readonly string[] }> {
  const structure = await readStructure(db, settings)
  const versions = [...(await new History(db, settings.migrationsTable).versions())]
    .map((version) => ({ version }))
    .sort(byVersion)
  const privileges = structure.granted.length > 0 ? [`privileges on ${structure.granted.join(', ')}`] : []
  const omissions = [...structure.omissions, ...privileges].map(oneLine)
  let usesSql = false
  const toExpression = (text: string): unknown => {
    usesSql = true
    return sqlCode(text)
  }
  const body = commandsFor(structure).flatMap((group, at) => [
    ...(at > 0 ? [''] : []),
    ...group.flatMap((call) => codeOf('m', withExpressions(call, toExpression))),
  ])
  const listed = versions.map(({ version }) => `  ${valueCode(version)},\n`).join('')
  const source = [
    `// ${heading}`,
    ...omissions.map((omission) => `// Left out: ${omission}`),
    `import { defineMigration${usesSql ? ', sql' : ''} } from 'joinery'`,
    '',
    `export const versions: string[] = [${listed && `\n${listed}`}]`,
    '',
    migrationCode(body),
  ].join('\n')
  return { source, omissions }
}

/** Builds the commands of a dump as a migration in memory, with no file in between. */
export function migrationFor(structure: Structure): Migration {
  const applyCalls = (target: object, calls: readonly PlainCall[]): void => {
    for (const { name, args, block } of calls) {
      const rest = block ? [(t: object) => applyCalls(t, block)] : []
      Reflect.apply(Reflect.get(target, name), target, [...args, ...rest])
    }
  }
  const calls = commandsFor(structure).flat()
  const runnable = calls.map((call) => withExpressions(call, (text) => sql.raw(text)))
  return defineMigration({ change: (m) => applyCalls(m, runnable) })
}

function withExpressions({ name, args, block }: PlainCall, toExpression: (sql: string) => unknown): PlainCall {
  return {
    name,
    args: args.map((arg) =>
      isPlainObject(arg) && arg.default instanceof Expression
        ? { ...arg, default: toExpression(arg.default.sql) }
        : arg,
    ),
    block: block?.map((each) => withExpressions(each, toExpression)),
  }
}

function codeOf(receiver: 'm' | 't', { name, args, block = [] }: PlainCall): string[] {
  if (name === 'execute') return [callCode('m.execute', statementCode(`${args[0]}`))]
  if (name === 'column') return [columnCode(`${args[0]}`, `${args[1]}`, Object(args[2]))]
  const body = block.flatMap((each) => codeOf('t', each))
  return blockCode(callCode(`${receiver}.${name}`, ...args), body)
}
