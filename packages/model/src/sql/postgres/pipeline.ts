import { StatementInvalid } from '@joinery/database'
import { sql } from 'kysely'
import type { Pipeline } from '../dialect.ts'

// A setting that is local to the transaction needs no right, as `currval` does, and works behind a pooler.
const SETTING = sql.lit('joinery.new_key')
const INVALID_TEXT = '22P02'

export const POSTGRES_PIPELINE: Pipeline = {
  keep: (key) => sql`set_config(${SETTING}, ${key}::text, true)`,
  kept: ({ info }) => sql`current_setting(${SETTING})::${sql.raw(info.kind === 'uuid' ? 'uuid' : 'bigint')}`,
  parameter: (at) => sql.raw(`$${at + 1}`),
  ifAllFound(json, count, keys, name) {
    const hex = sql`encode(convert_to(coalesce(${keys}, '[]')::text, 'utf8'), 'hex')`
    // Plain SQL cannot raise an error, but a cast that fails quotes its text.
    const failure = sql`(${sql.lit(`joinery_found ${name} `)} || ${hex})::integer`
    return sql`case when count(*) = ${count} then ${json} else to_json(${failure}) end`
  },
  foundOnly(error) {
    const isCast = error instanceof StatementInvalid && error.code === INVALID_TEXT
    const found = isCast && /joinery_found (\d+) ([\da-f]+)/.exec(error.message)
    return found ? { name: Number(found[1]), keys: JSON.parse(`${Buffer.from(found[2], 'hex')}`) } : undefined
  },
}
