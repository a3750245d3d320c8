import type { Isolation, Row } from '../driver/driver.ts'
import { internalRequest, type Request } from './request.ts'

type Settings = Record<string, string>

/** Defaults such as now() must be UTC. */
export const ZONE: Settings = { timezone: 'UTC' }
/** Values must come in the forms that are parsed here. */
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
const NAMES = Object.keys({ ...ZONE, ...FORMATS })

export const isUtc = (zone: string): boolean => /^(?:Etc\/)?(?:UTC|UCT|GMT|Universal|Zulu)$/i.test(zone)

/** Whether a setting's value will do. From 1 up, every `extra_float_digits` gives all the digits that a float needs. */
function isAcceptable(name: string, value: string): boolean {
  if (name === 'timezone') return isUtc(value)
  return name === 'extra_float_digits' ? Number(value) >= 1 : value.split(',')[0] === FORMATS[name]
}

const setConfigs = (settings: Settings, { isLocal }: { isLocal: boolean }): string =>
  `select ${Object.entries(settings).map(([name, value]) => `set_config('${name}', '${value}', ${isLocal})`)}`

/**
 * Sets them for the session, if its process has the id that the login gave. A pooler gives an id of its own making, and
 * would hand the session on to its other clients, settings and all.
 */
export const setUnlessPooled = (settings: Settings, processId: number | undefined): string =>
  `${setConfigs(settings, { isLocal: false })} where pg_backend_pid() = ${processId ?? null}`

/** The settings that a `SessionState` is made from. */
const WATCHED = ['search_path', 'role', 'session_authorization', 'transaction_isolation']

export const DESCRIBE_SESSION = `select pg_backend_pid(), pg_is_in_recovery(), current_setting('transaction_read_only') = 'on',
  ${WATCHED.map((name) => `current_setting('${name}')`)}`

export const READ_SETTINGS = `select lower(name), setting, reset_val from pg_settings
  where lower(name) in (${NAMES.map((name) => `'${name}'`)})`

/** Unlike a select, SHOW takes no snapshot, so the transaction can still set its isolation. */
export const showWatched = (): Request[] => WATCHED.map((name) => internalRequest(`show ${name}`))

/** A role changes what "$user" means, and which schemas of the path it may use. */
export const readWatched = ([path, role, user, isolation]: Row): { path: string; isolation: Isolation } => ({
  path: `${path}\0${role}\0${user}\0`,
  isolation: isolation as Isolation,
})

/** Errs toward yes, which costs a few SHOWs. What a function does is seen only where `guessing`. */
export function mayChangeWatched({ statement: { sql, kind, raw } }: Request, suspectFunctions: boolean): boolean {
  if (!raw) return false
  if (kind === 'other' && /\b(?:set|reset|discard|do|call|rollback)\b/i.test(sql)) return true
  return /\bset_config\b/i.test(sql) || (suspectFunctions && /^\s*select\s+(?!pg_)[\w."]+\s*\(/i.test(sql))
}

const PINNED_SETTING = `"?(?:time\\s*zone|${NAMES.join('|')})\\b"?`
const RESETS = new RegExp(
  `\\b(?:reset|discard)\\s+(?:all\\b|${PINNED_SETTING})|\\bset\\s[\\w\\s]*?${PINNED_SETTING}\\s*(?:to|=)?\\s*(?:default|local)\\b`,
  'i',
)

/** Whether a statement may put a setting that Joinery has fixed back to the server's default. */
export const mayReset = ({ statement }: Request): boolean => statement.kind === 'other' && RESETS.test(statement.sql)

/** Behind a pooler, the next transaction gets another session. So Joinery's settings are made in each transaction. */
export class LocalSettings {
  /** To follow a BEGIN, or to lead a script. */
  readonly statements: readonly string[]
  /** To lead statements outside a transaction, where SET LOCAL would be warned of. */
  readonly query: string

  private constructor(settings: Settings) {
    this.statements = Object.entries(settings).map(([name, value]) => `set local ${name} = '${value}'`)
    this.query = setConfigs(settings, { isLocal: true })
  }

  /** Those of `wanted` that the server does not have by itself, if there are any. `found` is from `READ_SETTINGS`. */
  static needed(wanted: Settings, found: readonly Row[]): LocalSettings | undefined {
    const isMet = (name: string): boolean =>
      found.some(([each, ...values]) => each === name && values.every((value) => isAcceptable(name, `${value}`)))
    const settings = Object.entries(wanted).filter(([name]) => !isMet(name))
    return settings.length > 0 ? new LocalSettings(Object.fromEntries(settings)) : undefined
  }
}
