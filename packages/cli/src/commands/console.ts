import { AsyncResource } from 'node:async_hooks'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { PassThrough } from 'node:stream'
import { type Database, sql } from '@joinery/database'
import {
  becomes,
  between,
  contains,
  definitionOf,
  endsWith,
  gt,
  gte,
  increment,
  like,
  lt,
  lte,
  Model,
  nested,
  not,
  savedChanges,
  startsWith,
  submit,
} from '@joinery/model'
import { allowExit, isHousekeeping, Schema } from '@joinery/schema'
import type { Context, Outcome } from '../project/context.ts'
import { withDatabase } from '../project/databases.ts'
import { loadModels } from '../project/models.ts'
import { duration } from '../terminal/activity.ts'
import { parametersText } from '../terminal/output.ts'
import { Repl } from '../terminal/repl.ts'

const OPERATORS = { between, contains, endsWith, gt, gte, increment, like, lt, lte, not, startsWith }
const FUNCTIONS = { becomes, nested, savedChanges, submit }

export function openConsole(context: Context, { sandbox = false }: { sandbox?: boolean }): Outcome {
  return withDatabase(context, (db) =>
    sandbox ? db.sandbox(() => runConsole(context, db, sandbox)) : runConsole(context, db, sandbox),
  )
}

async function runConsole({ project, output }: Context, db: Database, sandbox: boolean): Outcome {
  const loaded = await loadModels(project)
  Model.use(db)
  // From here on the user decides how long things take, and may leave with `process.exit()`.
  output.activity.stop()
  allowExit()
  const models = Object.fromEntries(loaded.map(({ Class }) => [definitionOf(Class).name, Class]))
  const interactive = process.stdin.isTTY === true
  const unsubscribe = db.on('query', (event) => {
    if (isHousekeeping(event.sql)) return
    const values = event.parameters.length > 0 ? `  ${parametersText(event.parameters)}` : ''
    output.note(output.errorColors.dim(`  ${event.sql}${values}  (${duration(event.durationMs)})`))
  })
  if (interactive) {
    output.line(
      `Connected to ${project.databaseName}${sandbox ? ', in a sandbox: every change is rolled back when you leave' : ''}.`,
    )
    output.line(`Models: ${Object.keys(models).join(', ') || 'none'}. Also db, schema and sql. Leave with Ctrl-D.`)
  }
  const repl = new Repl(output, {
    input: interactive ? process.stdin : new PassThrough(),
    prompt: interactive ? `joinery${sandbox ? ' (sandbox)' : ''}> ` : '',
    names: { ...OPERATORS, ...FUNCTIONS, db, schema: new Schema(db), sql, Model, ...models },
    // Keystrokes arrive outside the sandbox's async context, so each entry is run back inside it.
    enter: AsyncResource.bind((work: () => void) => work()),
  })
  try {
    return await (interactive
      ? repl.runInteractive(join(homedir(), '.joinery_history'))
      : repl.runScript(process.stdin))
  } finally {
    unsubscribe()
  }
}
