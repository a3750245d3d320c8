import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { repositoryRoot } from '@joinery/testkit'
import ts from 'typescript'
import { expect, it } from 'vitest'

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
      return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map(
        ({ start, messageText }) =>
          `${file}:${source.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
      )
    })
    expect(problems).toEqual([])
  },
)
