import { type Database, engineOf, StatementInvalid } from '@joinery/database'
import type { SavedSettings } from '../ddl/adapter.ts'
import { silentQuery } from '../ddl/silent-query.ts'

/** Variables that tell a state, and change without being set. */
const NOT_SETTINGS =
  /^(timestamp|(last_)?insert_id|identity|rand_seed\d|\w+_count|in_transaction|\w*gtid\w*|statement_id|original_\w+|\w+_database)$/
const GLOBAL_OR_READ_ONLY = /^(1229|1238|1621)$/

export async function saveSettings(db: Database): Promise<SavedSettings> {
  const read = async (): Promise<{ database: string; variables: Map<string, string> }> => {
    const [{ name }] = await silentQuery<{ name: string }>(db, 'select database() as name')
    const rows = await silentQuery<{ Variable_name: string; Value: string }>(db, 'show session variables')
    return { database: name, variables: new Map(rows.map((row) => [row.Variable_name, row.Value])) }
  }
  const saved = await read()
  return {
    include: async () => {},
    async restore() {
      const now = await read()
      if (now.database !== saved.database) await silentQuery(db, `use ${engineOf(db).dialect.quote(saved.database)}`)
      for (const [name, value] of saved.variables) {
        if (now.variables.get(name) === value || NOT_SETTINGS.test(name)) continue
        // A numeric variable refuses text. The list also has the global variables, which are not the connection's.
        const isNumber = /^\d+(\.\d+)?$/.test(value)
        await silentQuery(db, `set session ${name} = ${isNumber ? value : '?'}`, isNumber ? [] : [value]).catch(
          (error) => {
            if (!(error instanceof StatementInvalid && GLOBAL_OR_READ_ONLY.test(`${error.code}`))) throw error
          },
        )
      }
    },
  }
}

/** In Joinery's usual mode, the server refuses to alter an old table that has a zero date in a row or as a default. */
export async function allowingZeroDates(db: Database, fn: () => Promise<void>): Promise<void> {
  const [{ mode }] = await silentQuery<{ mode: string }>(db, 'select @@sql_mode as mode')
  const laxer = mode.split(',').filter((each) => !/^(TRADITIONAL|NO_ZERO_DATE|NO_ZERO_IN_DATE)$/.test(each))
  await silentQuery(db, 'set sql_mode = ?', [laxer.join()])
  try {
    await fn()
  } finally {
    // This fails only if the connection is lost, and then the first error matters more.
    await silentQuery(db, 'set sql_mode = ?', [mode]).catch(() => {})
  }
}
