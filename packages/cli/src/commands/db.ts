import { provisionerFor } from '@joinery/schema'
import type { Context, Outcome } from '../project/context.ts'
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
  if (!force && !(await output.confirm(`Drop ${databaseName}, with all its data?`))) {
    output.note('Nothing was dropped. Answer y, or pass --force.')
    return false
  }
  await provisionerFor(url).drop(url)
  output.line(`Dropped ${databaseName}.`)
  return true
}
