import { createInterface } from 'node:readline'
import { provisionerFor } from '@joinery/schema'
import type { Context, Outcome } from '../context.ts'
import type { Output } from '../output.ts'
import { databaseExists } from '../project/databases.ts'

export async function createDatabase({ project: { url, databaseName }, output }: Context): Outcome {
  const created = await provisionerFor(url).create(url)
  output.line(created ? `Created ${databaseName}.` : `The database ${databaseName} exists already.`)
  return true
}

export async function dropDatabase(context: Context, { force }: { force?: boolean }): Outcome {
  const { output } = context
  const { url, databaseName } = context.project
  if (!(await databaseExists(context))) {
    output.line(`The database ${databaseName} does not exist.`)
    return true
  }
  if (!force && !(await confirm(output, `Drop ${databaseName}, with all its data? [y/N] `))) {
    output.note('Nothing was dropped. Answer y, or pass --force.')
    return false
  }
  await provisionerFor(url).drop(url)
  output.line(`Dropped ${databaseName}.`)
  return true
}

/** Input that ends without an answer, as in a script, is a no. */
async function confirm({ streams: { stdin, stderr } }: Output, question: string): Promise<boolean> {
  stderr.write(question)
  const lines = createInterface({ input: stdin, terminal: false })
  const { value, done } = await lines[Symbol.asyncIterator]().next()
  lines.close()
  if (done || !stdin.isTTY) stderr.write('\n')
  return !done && /^y(es)?$/i.test(value.trim())
}
