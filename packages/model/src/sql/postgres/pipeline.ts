import { StatementInvalid } from '@joinery/database'
import { sql } from 'kysely'
import type { Pipeline } from '../dialect.ts'

// A setting that is local to the transaction needs no right, as `currval` does, and works behind a pooler.
const SETTING = sql.lit('joinery.new_key')

export const POSTGRES_PIPELINE: Pipeline = {
  keep: (key) => sql`set_config(${SETTING}, ${key}::text, true)`,
  kept: ({ info }) => sql`current_setting(${SETTING})::${sql.raw(info.kind === 'uuid' ? 'uuid' : 'bigint')}`,

  ifAllFound(rows, count, name) {
    const keys = sql`jsonb_path_query_array(to_jsonb(joinery_rows), '$[*][0]')::text`
    // Plain SQL cannot raise an error, but a cast that fails quotes its text.
    const failure = sql`(${sql.lit(`joinery_found ${name} `)} || ${keys})::integer`
    // Aggregates take the server longer to set up than an array does. The OFFSET keeps that from being made three times.
    return sql`(select case when cardinality(joinery_rows) = ${count} then to_json(joinery_rows) else to_json(${failure}) end
      from (select array${rows} as joinery_rows offset 0) as joinery_lookup)`
  },
  foundOnly(error) {
    const cause = error instanceof StatementInvalid ? (error.cause as Error & { routine?: string }) : undefined
    // Another cast that fails may quote a user's text.
    const found = cause?.routine?.startsWith('pg_strtoint') && /joinery_found (\d+) (\[.*\])/s.exec(cause.message)
    return found ? { name: Number(found[1]), keys: JSON.parse(found[2]) } : undefined
  },
}
