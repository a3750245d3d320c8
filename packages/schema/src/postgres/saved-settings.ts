import { type Database, engineOf } from '@joinery/database'
import type { SavedSettings } from '../ddl/adapter.ts'
import { silentQuery } from '../ddl/silent-query.ts'
import { forgetTemporary } from './table-names.ts'

// The user and role are restored first, because another user may not be allowed to set the rest.
const SETTINGS = `select name, current_setting(name, true) as value from unnest(
  array['session_authorization', 'role']
  || array(select name from pg_settings where source = 'session' and name !~ '^transaction_(isolation|read_only|deferrable)')
  || string_to_array($1, ' ')) name`

const TEMPORARY_OBJECT = `select 1 from pg_depend
  where refclassid = 'pg_namespace'::regclass and refobjid = pg_my_temp_schema() limit 1`

const CUSTOM_SETTING = /\b(?:set\s+(?:session\s+|local\s+)?"?|set_config\s*\(\s*')(\w+(?:\.\w+)+)/gi

export async function saveSettings(db: Database): Promise<SavedSettings> {
  // While a tenant's statement runs, its schema is on the search path, and must not be taken for a setting to keep.
  const { root, schema, inTransaction } = engineOf(db)
  const custom = new Set<string>()
  const read = async (): Promise<Map<string, string>> => {
    const rows = await silentQuery<{ name: string; value: string | null }>(root, SETTINGS, [[...custom].join(' ')])
    return new Map(rows.map(({ name, value }) => [name, value ?? '']))
  }
  const saved = await read()
  // The next tenant on this connection would find this one's temporary tables, and their rows. Those of a caller's
  // transaction must stay, though.
  const dropsTemporary =
    schema !== undefined && !(inTransaction && (await silentQuery(root, TEMPORARY_OBJECT)).length > 0)
  return {
    // pg_settings does not list custom settings such as app.tenant, so their names are taken from the SQL.
    async include(sql) {
      const names = Array.from(sql.matchAll(CUSTOM_SETTING), ([, name]) => name.toLowerCase()).filter(
        (name) => !custom.has(name),
      )
      if (names.length === 0) return
      for (const name of names) custom.add(name)
      const now = await read()
      for (const name of names) if (!saved.has(name)) saved.set(name, now.get(name) ?? '')
    },
    async restore() {
      const now = await read()
      const changed = [...new Set([...saved.keys(), ...now.keys()])].filter((name) => now.get(name) !== saved.get(name))
      // A null value resets the setting to its default.
      for (const name of changed)
        await silentQuery(root, 'select set_config($1, $2, false)', [name, saved.get(name) ?? null])
      if (changed.includes('search_path')) engineOf(db).schemaChangedBy(engineOf(db).session)
      if (!dropsTemporary) return
      if ((await silentQuery(root, TEMPORARY_OBJECT)).length > 0) await silentQuery(root, 'discard temp')
      forgetTemporary(db)
    },
  }
}
