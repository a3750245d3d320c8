import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { valueCode } from '@joinery/schema'
import { applyEdits, modify, type ParseError, parse } from 'jsonc-parser'
import type { Context, Outcome } from '../project/context.ts'
import { displayPath, readText, sourceFiles, writeIfAbsent } from '../project/files.ts'
import { DEFAULTS, type Project } from '../project/project.ts'

const CONFIG = `import { defineConfig } from 'joinery'

export default defineConfig({
  // DATABASE_URL, from the environment or from .env, is used in place of this one.
  database: ${valueCode(DEFAULTS.database)},
  migrations: ${valueCode(DEFAULTS.migrations)},
  models: ${valueCode(DEFAULTS.models)},
})
`

// The second pattern covers SQLite's WAL files, and the migration lock file.
const IGNORED = ['*.sqlite3', '*.sqlite3-*', '.env']

export async function init(context: Context): Outcome {
  const { project, output } = context
  const config = project.configName ?? 'joinery.config.ts'
  output.file(writeIfAbsent(config, CONFIG) ? 'create' : 'keep', config)
  for (const folder of [project.migrations, project.models]) {
    // Git does not track an empty folder.
    const created = !existsSync(folder) && writeIfAbsent(join(folder, '.gitkeep'), '')
    output.file(created ? 'create' : 'keep', `${displayPath(folder)}/`)
  }
  if (writeIfAbsent('tsconfig.json', tsconfigFor(project))) output.file('create', 'tsconfig.json')
  else enableDecorators(context)
  ignoreInGit(context)
  output.line(
    `\nNext: write your models in ${displayPath(project.models)}, and run npx joinery generate migration create_tables --from models`,
  )
  output.line('Or start from a command: npx joinery generate model Person name:string')
  return true
}

function tsconfigFor({ root }: Project): string {
  const hasNodeTypes = (createRequire(join(root, 'package.json')).resolve.paths('@types/node') ?? []).some((folder) =>
    existsSync(join(folder, '@types/node')),
  )
  const options = [
    '"target": "ES2022"',
    '"module": "NodeNext"',
    ...(hasNodeTypes ? ['"types": ["node"]'] : []),
    '"strict": true',
    '"experimentalDecorators": true',
    '"skipLibCheck": true',
    '"noEmit": true',
  ]
  return `{\n  "compilerOptions": {\n    ${options.join(',\n    ')}\n  }\n}\n`
}

/**
 * Adds `experimentalDecorators` to tsconfig.json, since every compiler and test runner supports that kind of decorator.
 */
function enableDecorators({ project, output }: Context): void {
  const { text, encoding } = readText('tsconfig.json')
  const errors: ParseError[] = []
  const settings = parse(text, errors, { allowTrailingComma: true })
  const isEditable =
    errors.length === 0 && encoding === 'utf-8' && !text.includes('\ufffd') && settings?.constructor === Object
  // The setting would change the meaning of the project's existing decorators. Joinery works with either kind.
  const usesDecorators = (): boolean =>
    sourceFiles(project.root).some(
      (file) => file.endsWith('ts') && /^\s*@[a-z_]\w*(\(|\s*$)/im.test(readFileSync(file, 'utf8')),
    )
  if (!isEditable || settings.compilerOptions?.experimentalDecorators !== undefined || usesDecorators()) {
    output.file('keep', 'tsconfig.json')
    if (!isEditable)
      output.warning('tsconfig.json is not JSON in UTF-8, so it was left as it is. Set experimentalDecorators in it.')
    return
  }
  const indent = /^[ \t]+/m.exec(text)?.[0] ?? '  '
  const formattingOptions = { insertSpaces: indent[0] === ' ', tabSize: indent.length, keepLines: true }
  const edits = modify(text, ['compilerOptions', 'experimentalDecorators'], true, {
    formattingOptions,
    getInsertionIndex: () => 0,
  })
  writeFileSync('tsconfig.json', applyEdits(text, edits))
  output.file('update', 'tsconfig.json (added experimentalDecorators)')
}

function ignoreInGit({ output }: Context): void {
  if (writeIfAbsent('.gitignore', `${['node_modules/', ...IGNORED].join('\n')}\n`)) {
    output.file('create', '.gitignore')
    return
  }
  const text = readFileSync('.gitignore', 'latin1')
  const present = text.split('\n').map((line) => line.trim())
  // A project with its own .gitignore has already decided whether to ignore .env.
  const missing = IGNORED.filter((pattern) => pattern !== '.env' && !present.includes(pattern))
  const newline = text.includes('\r\n') ? '\r\n' : '\n'
  if (missing.length > 0)
    appendFileSync('.gitignore', `${/[^\n]$/.test(text) ? newline : ''}${missing.join(newline)}${newline}`)
  output.file(
    missing.length > 0 ? 'update' : 'keep',
    `.gitignore${missing.length > 0 ? ` (added ${missing.join(' and ')})` : ''}`,
  )
}
