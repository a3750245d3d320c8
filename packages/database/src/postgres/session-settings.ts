import type { Isolation, Row } from '../driver/driver.ts'
import { internalRequest, type Request } from './request.ts'

type Settings = Record<string, string>

/** Defaults such as now() must be UTC. */
export const ZONE: Settings = { timezone: 'UTC' }
/** These settings make the server print values in the formats that Joinery parses. */
export const FORMATS: Settings = {
  datestyle: 'ISO',
  standard_conforming_strings: 'on',
  client_encoding: 'UTF8',
  extra_float_digits: '1',
  intervalstyle: 'postgres',
  bytea_output: 'hex',
  array_nulls: 'on',
}
export const READ_ONLY: Settings = { default_transaction_read_only: 'on' }
/** The names of the settings that Joinery needs to have its own values. */
export const PINNED = Object.keys({ ...ZONE, ...FORMATS })

export const isUtc = (zone: string): boolean => /^(?:Etc\/)?(?:UTC|UCT|GMT|Universal|Zulu)$/i.test(zone)

/** Whether a setting's value suits Joinery. From 1 up, every `extra_float_digits` prints all of a float's digits. */
export function isAcceptable(name: string, value: string): boolean {
  if (name === 'timezone') return isUtc(value)
  return name === 'extra_float_digits' ? Number(value) >= 1 : value.split(',')[0] === FORMATS[name]
}

const setConfigs = (settings: Settings, { isLocal }: { isLocal: boolean }): string =>
  `select ${Object.entries(settings).map(([name, value]) => `set_config('${name}', '${value}', ${isLocal})`)}`

/**
 * SQL that applies the settings to the session, but only if the backend has the process id that the login gave. A
 * pooler makes up its own id, and would pass the session, settings and all, to its other clients.
 */
export const setUnlessPooled = (settings: Settings, processId: number | undefined): string =>
  `${setConfigs(settings, { isLocal: false })} where pg_backend_pid() = ${processId ?? null}`

/** The settings that a `SessionState` is made from. */
export const WATCHED = ['search_path', 'role', 'session_authorization', 'transaction_isolation']

export const DESCRIBE_SESSION = `select pg_backend_pid(), pg_is_in_recovery(), current_setting('transaction_read_only') = 'on',
  ${WATCHED.map((name) => `current_setting('${name}')`)}`

export const READ_SETTINGS = `select lower(name), setting, reset_val from pg_settings
  where lower(name) in (${PINNED.map((name) => `'${name}'`)})`

/** Reads the watched settings with SHOW. Unlike SELECT, SHOW takes no snapshot, so the isolation can still be set. */
export const showWatched = (): Request[] => WATCHED.map((name) => internalRequest(`show ${name}`))

/** The role is part of the path's key, because it changes what "$user" means and which schemas may be used. */
export const readWatched = ([path, role, user, isolation]: Row): { path: string; isolation: Isolation } => ({
  path: `${path}\0${role}\0${user}\0`,
  isolation: isolation as Isolation,
})

/**
 * Whether a request may change a watched setting. A wrong yes costs only a few SHOWs. A call of a user's function
 * counts only with `suspectFunctions`.
 */
export function mayChangeWatched({ statement: { sql, kind, raw } }: Request, suspectFunctions: boolean): boolean {
  if (!raw) return false
  if (kind === 'other' && /\b(?:set|reset|discard|do|call|rollback)\b/i.test(sql)) return true
  return /\bset_config\b/i.test(sql) || (suspectFunctions && /^\s*select\s+(?!pg_)[\w."]+\s*\(/i.test(sql))
}

const PINNED_SETTING = `"?(?:time\\s*zone|${PINNED.join('|')})\\b"?`
const RESETS = new RegExp(
  `\\b(?:reset|discard)\\s+(?:all\\b|${PINNED_SETTING})|\\bset\\s[\\w\\s]*?${PINNED_SETTING}\\s*(?:to|=)?\\s*(?:default|local)\\b`,
  'i',
)

/** Whether a statement may reset one of Joinery's settings to the server's default. */
export const mayReset = ({ statement }: Request): boolean => statement.kind === 'other' && RESETS.test(statement.sql)

/** Joinery's settings for use behind a pooler. Each transaction may get another session, so each sets them locally. */
export class LocalSettings {
  /** SET LOCAL statements, to send after a BEGIN or at the start of a script. */
  readonly statements: readonly string[]
  /** A SELECT of `set_config`, to send before statements outside a transaction, where SET LOCAL gives a warning. */
  readonly query: string

  private constructor(settings: Settings) {
    this.statements = Object.entries(settings).map(([name, value]) => `set local ${name} = '${value}'`)
    this.query = setConfigs(settings, { isLocal: true })
  }

  /** Returns the `wanted` settings that differ from the server's, if any. `found` holds the rows of `READ_SETTINGS`. */
  static needed(wanted: Settings, found: readonly Row[]): LocalSettings | undefined {
    const isMet = (name: string): boolean =>
      found.some(([each, ...values]) => each === name && values.every((value) => isAcceptable(name, `${value}`)))
    const settings = Object.entries(wanted).filter(([name]) => !isMet(name))
    return settings.length > 0 ? new LocalSettings(Object.fromEntries(settings)) : undefined
  }
}
