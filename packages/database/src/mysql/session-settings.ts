import { ConfigurationError } from '../basics/errors.ts'
import type { Isolation, Row, ServerInfo } from '../driver/driver.ts'

const OLDEST = { mysql: [8, 0, 19], mariadb: [10, 11] }

/** What Joinery reads back after a user's code may have changed a session. */
export interface SessionSettings {
  readonly database: string
  readonly isolation: Isolation
  readonly insertIdStep: number
  /** The server takes names of databases and tables that differ only in case to be the same. */
  readonly foldsCase: boolean
  /** The settings that make the server lax. A user may change them, but not for the connection's next user. */
  readonly strictness: string
  /** The first setting that Joinery depends on and that is not as it must be. */
  readonly broken: string | undefined
}

export const DESCRIBE_SERVER = 'select version(), @@max_allowed_packet, connection_id(), concat(@@hostname, @@port)'

export function readServerInfo([text, maxPacket]: Row, location: string): ServerInfo {
  const product = /mariadb/i.test(`${text}`) ? 'mariadb' : 'mysql'
  const version = (/\d+(?:\.\d+)*/.exec(`${text}`)?.[0] ?? '').split('.').map(Number)
  const difference = OLDEST[product].map((part, at) => (version[at] ?? 0) - part).find((each) => each !== 0) ?? 0
  if (difference >= 0) return { product, version, maxStatementBytes: Number(maxPacket) }
  throw new ConfigurationError(
    `The server at ${location} is version ${text}. Joinery needs MySQL ${OLDEST.mysql.join('.')} or ` +
      `MariaDB ${OLDEST.mariadb.join('.')}, or later. Upgrade it.`,
  )
}

/** Sets what the codecs, the quoting of values and the transactions depend on. */
export const requiredSettingsSql = (readonly: boolean): string =>
  "set names utf8mb4, time_zone = '+00:00', autocommit = 1, completion_type = 0, lc_messages = 'en_US', " +
  'sql_select_limit = 18446744073709551615, sql_auto_is_null = 0, sql_quote_show_create = 1, ' +
  "sql_mode = 'TRADITIONAL,NO_AUTO_VALUE_ON_ZERO'" +
  (readonly ? '; set session transaction read only' : '')

export function initialSettingsSql({ product }: ServerInfo, readonly: boolean, lockTimeoutMs: number): string {
  const seconds = Math.ceil(lockTimeoutMs / 1000)
  return [
    requiredSettingsSql(readonly),
    // By default, the server cuts an aggregate short, and sorts by the start of a text only.
    'set group_concat_max_len = 1073741824, max_sort_length = 4096',
    // To try every order of a long join can take many minutes. With 0, the server looks seven tables ahead at most.
    'set optimizer_search_depth = 0',
    // At REPEATABLE READ, writes to unrelated rows deadlock on the gaps between them. This is PostgreSQL's default too.
    'set session transaction isolation level read committed',
    // This cache compares its keys by their collation, and so gives the row of 'ASH' what it computed for 'ash'.
    ...(product === 'mariadb' ? ["set optimizer_switch = 'subquery_cache=off'"] : []),
    ...(seconds > 0 ? [`set innodb_lock_wait_timeout = ${seconds}, lock_wait_timeout = ${seconds}`] : []),
  ].join('; ')
}

// MySQL sorts whole rows, and its default buffer cannot hold one with large JSON. A buffer this large for every
// statement could take all of the server's memory.
export const ENLARGE_SORT_BUFFER = 'set @joinery_sort_buffer = @@sort_buffer_size, sort_buffer_size = 268435456'
export const RESTORE_SORT_BUFFER = 'set sort_buffer_size = @joinery_sort_buffer'

export function readSettingsSql({ product }: ServerInfo, readonly: boolean): string {
  const transaction = product === 'mariadb' ? '@@tx' : '@@transaction'
  const required = {
    time_zone: "@@time_zone in ('+00:00', 'UTC')",
    'character set': ['client', 'connection', 'results']
      .map((of) => `@@character_set_${of} <=> 'utf8mb4'`)
      .join(' and '),
    autocommit: '@@autocommit',
    completion_type: "@@completion_type = 'NO_CHAIN'",
    lc_messages: "@@lc_messages = 'en_US'",
    // These modes change what a quoted text means.
    sql_mode: "@@sql_mode not regexp 'NO_BACKSLASH_ESCAPES|EMPTY_STRING_IS_NULL|ORACLE'",
    ...(readonly && { 'read-only mode': `${transaction}_read_only` }),
  }
  const broken = Object.entries(required).map(([name, holds]) => `when not (${holds}) then '${name}'`)
  return (
    `select database(), ${transaction}_isolation, @@auto_increment_increment, concat_ws(' ', @@sql_mode, ` +
    `@@foreign_key_checks, @@unique_checks, @@sql_select_limit), case ${broken.join(' ')} end, ` +
    '@@lower_case_table_names limit 1'
  )
}

export const readSettings = ([database, isolation, step, strictness, broken, folds]: Row): SessionSettings => ({
  database: `${database ?? ''}`,
  isolation: `${isolation}`.toLowerCase().replace('-', ' ') as Isolation,
  insertIdStep: Number(step),
  foldsCase: Number(folds) !== 0,
  strictness: `${strictness}`,
  broken: broken === null ? undefined : `${broken}`,
})

/** Takes a statement from `normalizeStatements`. */
export const mayChangeSettings = (statement: string): boolean => /^(?:set|use|call|execute|begin)\b/.test(statement)
