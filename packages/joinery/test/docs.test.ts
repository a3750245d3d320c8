// Compiles every ```ts block of README.md and docs/*.md as a strict module of its own.
// - A block has its own imports, and may use `declare const db: Database`.
// - It may import Person, Building and Visit from './models.js', which is fixtures/models.ts.
// - If its first line is `// path/to/file.ts`, it is saved there, and other blocks of its page can import it.
// - One that is marked `ts hosts` needs other packages, so hosts/test/apis.test.ts compiles and runs it instead.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import ts from 'typescript'
import { expect, it } from 'vitest'
import { repositoryRoot, tempDir } from '../../testkit/src/index.ts'
import { linkPackages } from './link-packages.ts'

const models = readFileSync(new URL('fixtures/models.ts', import.meta.url), 'utf8')

function blocksOf(page: string, text: string) {
  const taken = new Set<string>()
  return [...text.matchAll(/^( *)```(?:ts|typescript)\b(?! hosts).*\n([\s\S]*?)^\1```/gm)].map(({ 2: code, index }) => {
    const line = text.slice(0, index).split('\n').length + 1
    const named = /^ *\/\/ ([\w./-]+\.[cm]?ts)\s*\n/.exec(code)?.[1]
    // A later version of a file is compiled beside the first, which stays the one that is imported.
    const path = named && !taken.has(named) ? named : join(dirname(named ?? '.'), `line-${line}.ts`)
    taken.add(path)
    return { page, line, code, path }
  })
}

/** The type errors in the blocks of the pages, each with its page and line. */
function compile(pages: Record<string, string>): string[] {
  const folder = tempDir()
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }')
  linkPackages(folder, ['.', 'packages/model', 'examples/api'], () => true)
  const blocks = Object.entries(pages).flatMap(([page, text]) => blocksOf(page, text))
  const files = new Map(blocks.map((block) => [join(folder, block.page, block.path), block]))
  for (const file of files.keys()) {
    mkdirSync(dirname(file), { recursive: true })
    writeFileSync(join(dirname(file), 'models.ts'), models)
  }
  for (const [file, { code }] of files) writeFileSync(file, code)

  const { config } = ts.readConfigFile(join(repositoryRoot, 'tsconfig.base.json'), ts.sys.readFile)
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, repositoryRoot)
  const program = ts.createProgram([...files.keys()], { ...options, moduleDetection: ts.ModuleDetectionKind.Force })
  return [...files].flatMap(([file, { page, line }]) => {
    const source = program.getSourceFile(file)
    return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map((problem) => {
      const at = line + source.getLineAndCharacterOfPosition(problem.start).line
      return `${page}:${at}: ${ts.flattenDiagnosticMessageText(problem.messageText, '\n')}`
    })
  })
}

it('compiles every TypeScript block of the manual, and would notice a wrong one', () => {
  const paths = ['.', 'docs'].flatMap((folder) =>
    readdirSync(join(repositoryRoot, folder)).map((name) => join(folder, name)),
  )
  const pages = paths
    .filter((path) => path.endsWith('.md'))
    .map((path) => [path, readFileSync(join(repositoryRoot, path), 'utf8')])
  expect(pages.flatMap(([page, text]) => blocksOf(page, text)).length).toBeGreaterThan(10)
  const wrong = [
    ['// src/people.ts', "export { Person } from './models.js'"],
    ["import { Person } from './src/people.js'", "const ages: number[] = await Person.pluck('age')"],
  ]
  const control = wrong.map((lines) => `\`\`\`ts\n${lines.join('\n')}\n\`\`\`\n`).join('')
  expect(compile({ ...Object.fromEntries(pages), control })).toEqual([expect.stringMatching(/^control:7: .*null/)])
})
