import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { repositoryRoot } from '@joinery/testkit'
import ts from 'typescript'
import { expect, it } from 'vitest'

const IMPLICIT_ANY = 7006

const folder = fileURLToPath(new URL('types', import.meta.url))
const files = readdirSync(folder).map((name) => join(folder, name))

it.each([true, false])(
  'compiles right uses of a model and no wrong one (legacy decorators: %s)',
  (experimentalDecorators) => {
    const { config } = ts.readConfigFile(join(repositoryRoot, 'tsconfig.base.json'), ts.sys.readFile)
    const { options } = ts.parseJsonConfigFileContent(config, ts.sys, repositoryRoot)
    const program = ts.createProgram(files, { ...options, experimentalDecorators })
    const problems = files.flatMap((file) => {
      const source = program.getSourceFile(file)
      const lines = source.text.split('\n')
      const awaited = new Map(lines.map((line, at) => [at + 1, /^\/\/ says: (.*)/.exec(line)?.[1]]))
      const found = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)]
      const wrong = found.flatMap(({ start, messageText, code }) => {
        const { line } = source.getLineAndCharacterOfPosition(start)
        const [text, wanted] = [ts.flattenDiagnosticMessageText(messageText, '\n'), awaited.get(line)]
        // A refused call leaves the parameter of its callback without a type.
        if (code === IMPLICIT_ANY && lines[line - 1]?.startsWith('// says: ')) return []
        awaited.delete(line)
        return wanted && text.includes(wanted) && !text.includes('No overload') ? [] : `${file}:${line + 1}: ${text}`
      })
      return [...wrong, ...[...awaited].flatMap(([line, text]) => (text ? `${file}:${line + 1} compiles` : []))]
    })
    expect(problems).toEqual([])
  },
)
