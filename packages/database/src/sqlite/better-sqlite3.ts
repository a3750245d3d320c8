import { readFileSync } from 'node:fs'
import type BetterSqlite from 'better-sqlite3'
import { reasonOf } from '../basics/thrown.ts'
import type { Row, Statement } from '../driver/driver.ts'
import { type NativeDriver, narrow, type Run } from './native.ts'

/** Returns the driver, or a message that says why it did not load and what to do. */
export async function loadBetterSqlite(): Promise<NativeDriver | string> {
  try {
    // Bundlers tolerate a missing package if its import is inside a `try`.
    const { default: Driver } = await import('better-sqlite3')
    // The native addon loads with the first database, and is missing if the install skipped its scripts.
    new Driver(':memory:').close()
    return adapt(Driver)
  } catch (error) {
    const reason = reasonOf(error)
    return `better-sqlite3 did not load (${reason}). ${adviceFor(`${(error as Error).message}`)}`
  }
}

function adviceFor(message: string): string {
  if (process.versions.bun) return 'It does not run on Bun.'
  if (/NODE_MODULE_VERSION|did not self-register|ELF header|architecture/.test(message)) {
    return 'It was built for another Node or system: run `npm rebuild better-sqlite3`.'
  }
  if (/better-sqlite3[\\/]build[\\/]/.test(message)) {
    return 'Its install script has not run: run `npm rebuild better-sqlite3`, or `pnpm approve-builds`.'
  }
  return /bindings|module root|__filename|Dynamic require/.test(message)
    ? 'Its native part cannot be bundled: mark better-sqlite3 as external, and install it beside the bundle.'
    : 'Run `npm install better-sqlite3@12`, with install scripts allowed.'
}

/** This driver takes no `immutable` URI, so it gets an in-memory copy whose header says that there is no WAL. */
const snapshotOf = (file: string): Buffer => readFileSync(file).fill(1, 18, 20)

function adapt(Driver: typeof BetterSqlite): NativeDriver {
  return (file, access, timeout) => {
    const source = access === 'snapshot' ? snapshotOf(file) : file
    const connection = new Driver(source, { readonly: access !== 'write', timeout })
    return {
      connection,
      access,
      get inTransaction() {
        return connection.inTransaction
      },
      exec: (sql) => connection.exec(sql),
      prepare: (statement) => prepare(connection, statement),
      addFunction: (name, fn) =>
        connection.function(name, { deterministic: true, safeIntegers: true, varargs: true }, fn),
      addAggregate: (name, aggregate) => connection.aggregate(name, { safeIntegers: true, ...aggregate }),
      close: () => connection.close(),
    }
  }
}

const exactInsertId = (connection: BetterSqlite.Database): bigint =>
  connection.prepare('select last_insert_rowid()').pluck().safeIntegers().get() as bigint

function narrowAll(values: unknown[]): void {
  for (let at = 0; at < values.length; at++) if (typeof values[at] === 'bigint') values[at] = narrow(values[at])
}

function prepare(connection: BetterSqlite.Database, { sql, kind, flat, raw, exact = raw }: Statement): Run {
  const native = connection.prepare(sql)
  if (!native.reader) {
    return (parameters) => {
      const { changes, lastInsertRowid: id } = native.run(...parameters)
      // Reading every id as a bigint is measurably slower, so only an unsafe id is read again.
      return { rows: [], changes, insertId: Number.isSafeInteger(id) ? id : exactInsertId(connection) }
    }
  }
  native.safeIntegers(exact === true)
  flat ? native.pluck() : native.raw()
  const writes = kind !== 'read' && !native.readonly
  return (parameters) => {
    const rows = native.all(...parameters) as Row[]
    if (exact) flat ? narrowAll(rows) : rows.forEach(narrowAll)
    const changes = writes ? rows.length : 0
    return raw ? { rows, changes, columns: native.columns().map(({ name }) => name) } : { rows, changes }
  }
}
