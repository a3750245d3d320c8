// TypeScript 7 has no compiler API. So each check is written as a line of code, on which the project's tsc fails or
// not.
import { execFile } from 'node:child_process'
import { existsSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, dirname, join, parse } from 'node:path'
import { ConfigurationError } from '@joinery/database'
import { valueCode } from '@joinery/schema'
import { type TypedColumn, typeCode } from '../generate/model-plan.ts'
import { displayPath } from '../project/files.ts'
import type { LoadedModel } from '../project/models.ts'

export interface TypedProperty extends Omit<TypedColumn, 'nullable'> {
  readonly property: string
  /** The column as messages name it, such as `people.name`. */
  readonly label: string
  readonly sqlType: string
  readonly bigint: boolean
  /** Undefined where the catalog cannot tell, as for a view. */
  readonly nullable: boolean | undefined
}

export interface TypedModel extends LoadedModel {
  readonly name: string
  readonly properties: readonly TypedProperty[]
}

/** A condition on types, and what is wrong if it does not hold. */
interface TypeAssertion {
  readonly condition: string
  readonly problem: string
}

const HELPERS = [
  'type Holds<T extends true> = T',
  'type Fits<T, Wide> = [T] extends [Wide] ? true : false',
  'type IsOpen<T> = unknown extends T ? true : false',
  'type List<T> = readonly (T | null | List<T>)[]',
]

function assertionsFor(model: string, type: string, column: TypedProperty): TypeAssertion[] {
  const { property, label, sqlType, kind, array, bigint, nullable, labels } = column
  const declared = `${type}[${valueCode(property)}]`
  const spell = (code: string): string => (bigint ? code.replace('number', 'bigint') : code)
  const right = spell(typeCode({ ...column, nullable: nullable === true }))
  const advice =
    right === 'unknown' ? `${nullable ? 'Add | null to' : 'Take null out of'} its type.` : `Declare it as ${right}.`
  const assertion = (test: string, problem: string): TypeAssertion => ({
    condition: `IsOpen<${declared}> extends true ? true : ${test}`,
    problem: `${model}.${property} ${problem}. ${advice}`,
  })
  const plain = spell(typeCode({ kind, array: false, nullable: false }))
  const item = kind === 'binary' ? 'Uint8Array' : labels ? 'string' : plain
  const given = `NonNullable<${declared}>`
  const assertions = [
    assertion(
      `Fits<${given}, ${array ? `List<${item}>` : item}>`,
      `has a type that ${label} (${sqlType}) does not give`,
    ),
  ]
  // The values are compared as text, since a member of a TypeScript enum is not a string literal.
  if (labels && !array) {
    const all = typeCode({ ...column, nullable: false })
    assertions.push(assertion(`Fits<${all}, \`\${${given} & string}\`>`, `lacks some of the values of ${label}`))
  }
  if (nullable) assertions.push(assertion(`Fits<null, ${declared}>`, `cannot be null, but ${label} allows NULL`))
  // A NOT NULL JSON column can still hold JSON's own null.
  if (nullable === false && kind !== 'json')
    assertions.push(assertion(`null extends ${declared} ? false : true`, `may be null, but ${label} is NOT NULL`))
  return assertions
}

/** The properties whose TypeScript types contradict their columns, a sentence for each. */
export async function checkTypes(root: string, models: readonly TypedModel[]): Promise<string[]> {
  const lines = [...HELPERS]
  const [canaries, problems] = [new Map<number, TypedModel>(), new Map<number, string>()]
  const probe = join(root, `joinery-check-${process.pid}.ts`)
  for (const [at, model] of models.entries()) {
    const path = `./${displayPath(model.file).replace(/ts$/, 'js')}`
    lines.push(`import type { ${model.exportName} as M${at} } from ${valueCode(path)}`)
    // This line must fail. If it does not, the compiler has stopped early, or cannot find the class.
    canaries.set(lines.push(`export type C${lines.length} = Holds<IsOpen<M${at}>>`), model)
    for (const { condition, problem } of model.properties.flatMap((each) => assertionsFor(model.name, `M${at}`, each)))
      problems.set(lines.push(`export type C${lines.length} = Holds<${condition}>`), problem)
  }
  const printed = await compile(root, probe, `${lines.join('\n')}\nexport {}\n`)
  const failures = printed.matchAll(/^joinery-check-\d+\.ts\((\d+),\d+\): error TS2344/gm)
  const failed = new Set(Array.from(failures, ([, line]) => Number(line)))
  const unseen = [...canaries].find(([line]) => !failed.has(line))?.[1]
  if (unseen) {
    const errors = printed.split('\n').filter((line) => /\berror\b/i.test(line) && !line.includes('TS2344'))
    throw new ConfigurationError(
      [
        `The compiler cannot tell the types of ${unseen.name}. Make the project pass tsc first.`,
        ...errors.slice(0, 5),
      ].join('\n  '),
    )
  }
  return [...problems].flatMap(([line, problem]) => (failed.has(line) ? [problem] : []))
}

function compilerOf(root: string): string {
  try {
    const require = createRequire(join(root, 'package.json'))
    return join(dirname(require.resolve('typescript/package.json')), require('typescript/package.json').bin.tsc)
  } catch (cause) {
    throw new ConfigurationError(
      "check --types needs the project's own compiler. Add it: npm install --save-dev typescript",
      { cause },
    )
  }
}

/** Returns what tsc prints for the file `probe`, which is written inside the project so that its imports resolve. */
async function compile(root: string, probe: string, text: string): Promise<string> {
  const tsc = compilerOf(root)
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
  const remove = (): void => {
    for (const path of [probe, config]) rmSync(path, { force: true })
  }
  process.on('exit', remove)
  try {
    writeFileSync(probe, text)
    const settings = { extends: hasSettings ? './tsconfig.json' : undefined, compilerOptions, files: [basename(probe)] }
    writeFileSync(config, JSON.stringify(settings))
    return await new Promise((resolve) => {
      const args = [tsc, '--project', config, '--pretty', 'false']
      execFile(process.execPath, args, { cwd: root, maxBuffer: Infinity }, (_, stdout, stderr) =>
        resolve(stdout + stderr),
      )
    })
  } finally {
    process.off('exit', remove)
    remove()
  }
}
