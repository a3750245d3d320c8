import type { Isolation, Row } from '../driver/driver.ts'
import { type Request, silent } from './request.ts'

// Values must come in the forms that are parsed here. Poolers carry these from session to session.
const CARRIED = { datestyle: 'ISO', standard_conforming_strings: 'on', client_encoding: 'UTF8' }
// These they do not carry. From 1 up, every `extra_float_digits` gives all the digits that a float needs.
const UNCARRIED = { extra_float_digits: '1', intervalstyle: 'postgres', bytea_output: 'hex', array_nulls: 'on' }

const setAll = (settings: object, scope = ''): string[] =>
  Object.entries(settings).map(([name, value]) => `set ${scope}${name} = '${value}'`)

/** Defaults such as now() must be UTC. */
export const SET_ZONE = "set time zone 'UTC'"
export const SET_FORMATS = setAll({ ...CARRIED, ...UNCARRIED }).join('; ')
export const SET_READ_ONLY = 'set default_transaction_read_only = on'

/** The settings that a `SessionState` is made from. */
const WATCHED = ['search_path', 'role', 'session_authorization', 'transaction_isolation']

export const DESCRIBE_SESSION = `select pg_backend_pid(), pg_is_in_recovery(), current_setting('transaction_read_only') = 'on',
  ${WATCHED.map((name) => `current_setting('${name}')`)}`

export const READ_DEFAULTS = `select lower(name), reset_val from pg_settings
  where lower(name) in (${Object.keys(UNCARRIED).map((name) => `'${name}'`)})`

/** Unlike a select, SHOW takes no snapshot, so the transaction can still set its isolation. */
export const showWatched = (): Request[] => WATCHED.map((name) => silent(`show ${name}`))

/** A role changes what "$user" means, and which schemas of the path it may use. */
export const readWatched = ([path, role, user, isolation]: Row): { path: string; isolation: Isolation } => ({
  path: `${path}\0${role}\0${user}\0`,
  isolation: isolation as Isolation,
})

/** Errs toward yes, which costs a few SHOWs. What a function does is seen only where `guessing`. */
export function mayChangeWatched({ statement: { sql, kind, raw } }: Request, guessing: boolean): boolean {
  if (!raw) return false
  if (kind === 'other' && /\b(?:set|reset|discard|do|call|rollback)\b/i.test(sql)) return true
  return /\bset_config\b/i.test(sql) || (guessing && /^\s*select\s+(?!pg_)[\w."]+\s*\(/i.test(sql))
}

const FIXED = `"?(?:time\\s*zone|${Object.keys({ ...CARRIED, ...UNCARRIED }).join('|')})\\b"?`
const RESETS = new RegExp(
  `\\b(?:reset|discard)\\s+(?:all\\b|${FIXED})|\\bset\\s[\\w\\s]*?${FIXED}\\s*(?:to|=)?\\s*(?:default|local)\\b`,
  'i',
)

/** Whether a statement may put a setting that Joinery has fixed back to the server's default. */
export const mayReset = ({ statement }: Request): boolean => statement.kind === 'other' && RESETS.test(statement.sql)

/** Behind a pooler, the next transaction gets another session. What the pooler does not carry is set in each. */
export class LocalSettings {
  /** To follow a BEGIN, or to lead a script. */
  readonly statements: readonly string[]
  /** To lead statements outside a transaction, where SET LOCAL would be warned of. */
  readonly query: string

  private constructor(settings: Record<string, string>) {
    this.statements = setAll(settings, 'local ')
    this.query = `select ${Object.entries(settings).map(([name, value]) => `set_config('${name}', '${value}', true)`)}`
  }

  /** `defaults` are the rows of `READ_DEFAULTS`. Gives nothing where they will do. */
  static needed(defaults: readonly Row[], readonly: boolean): LocalSettings | undefined {
    const fit = (name: string, wanted: string): boolean =>
      defaults.some(([each, value]) => each === name && (value === wanted || Number(value) > Number(wanted)))
    const settings = Object.entries(UNCARRIED).filter(([name, wanted]) => !fit(name, wanted))
    if (readonly) settings.push(['transaction_read_only', 'on'])
    return settings.length > 0 ? new LocalSettings(Object.fromEntries(settings)) : undefined
  }
}
