import { sql } from 'kysely'
import type { Pipeline } from '../dialect.ts'

// A setting that is local to the transaction needs no right, as `currval` does, and works behind a pooler.
const SETTING = sql.lit('joinery.new_key')

export const POSTGRES_PIPELINE: Pipeline = {
  keep: (key) => sql`set_config(${SETTING}, ${key}::text, true)`,
  kept: ({ info }) => sql`current_setting(${SETTING})::${sql.raw(info.kind === 'uuid' ? 'uuid' : 'bigint')}`,
  // Plain SQL cannot raise an error, but a cast that fails quotes its text. With no rows, that text is NULL.
  refuse: (name, place) =>
    sql`(${sql.lit(`joinery_missing ${name} `)} || (array_agg(${place} order by ${place}))[1:11]::text)::integer`,
  refused(error) {
    const found = /joinery_missing (\d+) \{([\d,]+)\}/.exec(`${(error as Error | undefined)?.message}`)
    return found ? { name: Number(found[1]), places: found[2].split(',').map(Number) } : undefined
  },
}
