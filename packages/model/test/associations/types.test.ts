import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { repositoryRoot } from '@joinery/testkit'
import ts from 'typescript'
import { expect, it } from 'vitest'

it.each([true, false])(
  'compiles what it should, and nothing else (legacy decorators: %s)',
  (experimentalDecorators) => {
    const file = fileURLToPath(new URL('typed.ts', import.meta.url))
    const { config } = ts.readConfigFile(join(repositoryRoot, 'tsconfig.base.json'), ts.sys.readFile)
    const { options } = ts.parseJsonConfigFileContent(config, ts.sys, repositoryRoot)
    const program = ts.createProgram([file], { ...options, experimentalDecorators })
    const source = program.getSourceFile(file)
    const problems = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map(
      ({ start, messageText }) =>
        `${source.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
    )
    expect(problems).toEqual([])
  },
)
