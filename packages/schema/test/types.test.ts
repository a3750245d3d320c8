import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { repositoryRoot } from '@joinery/testkit'
import ts from 'typescript'
import { expect, it } from 'vitest'

it('compiles commands and their options, and no typo of them', () => {
  const file = fileURLToPath(new URL('fixtures/typed-commands.ts', import.meta.url))
  const { config } = ts.readConfigFile(join(repositoryRoot, 'tsconfig.base.json'), ts.sys.readFile)
  const program = ts.createProgram([file], ts.parseJsonConfigFileContent(config, ts.sys, repositoryRoot).options)
  const source = program.getSourceFile(file)
  const problems = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)]
  expect(ts.formatDiagnostics(problems, ts.createCompilerHost({}))).toBe('')
})
