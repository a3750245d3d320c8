// TypeScript 7 has no compiler API. So each question about a type is written as a line of code, on which the project's
// tsc fails or not.
import { execFile } from 'node:child_process'
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, dirname, join, parse } from 'node:path'
import { ConfigurationError } from '@joinery/database'
import { valueCode } from '@joinery/schema'
import { parseTsconfig } from 'get-tsconfig'
import { displayPath, withTemporaryFiles } from '../project/files.ts'
import type { LoadedModel } from '../project/models.ts'

export interface Condition {
  /** A type that is `true` or `false`. It may use the types of `HELPERS`, and `Instance` for the model's own. */
  readonly condition: string
}

export interface ModelConditions<Each extends Condition> extends LoadedModel {
  readonly name: string
  readonly conditions: readonly Each[]
}

const HELPERS = [
  'type Holds<T extends true> = T',
  'type Fits<T, Wide> = [T] extends [Wide] ? true : false',
  'type IsOpen<T> = unknown extends T ? true : false',
  'type List<T> = readonly (T | null | List<T>)[]',
]

/** Runs the project's compiler once, and returns the conditions that do not hold. */
export async function failingConditions<Each extends Condition>(
  root: string,
  models: readonly ModelConditions<Each>[],
): Promise<Each[]> {
  const lines = [...HELPERS]
  const [canaries, asked] = [new Map<number, string>(), new Map<number, Each>()]
  for (const [at, model] of models.entries()) {
    const path = `./${displayPath(model.file).replace(/ts$/, 'js')}`
    lines.push(`import type { ${model.exportName} as M${at} } from ${valueCode(path)}`)
    lines.push(`export namespace N${at} { type Instance = M${at}`)
    // This line must fail. If it does not, the compiler has stopped early, or cannot find the class.
    canaries.set(lines.push(`export type C${lines.length} = Holds<IsOpen<Instance>>`), model.name)
    for (const each of model.conditions)
      asked.set(lines.push(`export type C${lines.length} = Holds<${each.condition}>`), each)
    lines.push('}')
  }
  const printed = await compile(root, `${lines.join('\n')}\nexport {}\n`)
  const failures = printed.matchAll(/^joinery-check-\d+\.ts\((\d+),\d+\): error TS2344/gm)
  const failed = new Set(Array.from(failures, ([, line]) => Number(line)))
  const unseen = [...canaries].find(([line]) => !failed.has(line))?.[1]
  if (unseen) {
    const errors = printed.split('\n').filter((line) => /\berror\b/i.test(line) && !line.includes('TS2344'))
    throw new ConfigurationError(
      [`The compiler cannot tell the types of ${unseen}. Make the project pass tsc first.`, ...errors.slice(0, 5)].join(
        '\n  ',
      ),
    )
  }
  return [...asked].flatMap(([line, each]) => (failed.has(line) ? [each] : []))
}

function compilerOf(root: string): string {
  try {
    const require = createRequire(join(root, 'package.json'))
    return join(dirname(require.resolve('typescript/package.json')), require('typescript/package.json').bin.tsc)
  } catch (cause) {
    throw new ConfigurationError(
      "Reading the models' types needs the project's own compiler. Add it: npm install --save-dev typescript",
      { cause },
    )
  }
}

function hasOwnInclude(root: string): boolean {
  try {
    return parseTsconfig(join(root, 'tsconfig.json')).include !== undefined
  } catch {
    // The settings are missing, or the compiler will report what is wrong with them.
    return false
  }
}

/** Returns what tsc prints for a file with this text, which is written inside the project so that its imports resolve. */
async function compile(root: string, text: string): Promise<string> {
  const tsc = compilerOf(root)
  const probe = join(root, `joinery-check-${process.pid}.ts`)
  const config = probe.replace(/ts$/, 'json')
  const hasSettings = existsSync(join(root, 'tsconfig.json'))
  const compilerOptions = {
    ...(!hasSettings && { module: 'nodenext', target: 'es2022' }),
    strictNullChecks: true,
    skipLibCheck: true,
    noEmit: true,
    rootDir: parse(root).root,
    composite: false,
    incremental: false,
    tsBuildInfoFile: null,
  }
  const settings = {
    extends: hasSettings ? './tsconfig.json' : undefined,
    compilerOptions,
    files: [basename(probe)],
    // `files` switches off the default `include`, which is what finds the global types that a model may use.
    include: hasOwnInclude(root) ? undefined : ['**/*.d.ts'],
  }
  const args = [tsc, '--project', config, '--pretty', 'false']
  return withTemporaryFiles(
    { [probe]: text, [config]: JSON.stringify(settings) },
    () =>
      new Promise((resolve) => {
        execFile(process.execPath, args, { cwd: root, maxBuffer: Infinity }, (_, stdout, stderr) =>
          resolve(stdout + stderr),
        )
      }),
  )
}
