import { pathToFileURL } from 'node:url'
import type { Row, Statement } from '../driver/driver.ts'
import { type NativeDriver, narrow, type Run } from './native.ts'
import { normalizeStatements } from './normalize.ts'

// Node 20's types have no node:sqlite.
interface StatementSync {
  readonly sourceSQL: string
  all(...parameters: unknown[]): Row[]
  iterate(...parameters: unknown[]): Iterable<Row>
  run(...parameters: unknown[]): { changes: bigint; lastInsertRowid: bigint }
  columns(): { name: string }[]
  setReadBigInts(enabled: boolean): void
  setReturnArrays(enabled: boolean): void
}

interface DatabaseSync {
  readonly isTransaction: boolean
  exec(sql: string): void
  prepare(sql: string): StatementSync
  function(name: string, options: object, fn: unknown): void
  aggregate(name: string, options: object): void
  close(): void
}

interface NodeSqlite {
  DatabaseSync: new (path: string, options: object) => DatabaseSync
  StatementSync: { prototype: Partial<StatementSync> }
}

// This driver gives SQLite's result codes as numbers. The low byte is the kind, and the next one the detail.
const KINDS = `OK ERROR INTERNAL PERM ABORT BUSY LOCKED NOMEM READONLY INTERRUPT IOERR CORRUPT NOTFOUND FULL CANTOPEN
  PROTOCOL EMPTY SCHEMA TOOBIG CONSTRAINT MISMATCH MISUSE NOLFS AUTH FORMAT RANGE NOTADB`.split(/\s+/)
const CONSTRAINTS =
  'CHECK COMMITHOOK FOREIGNKEY FUNCTION NOTNULL PRIMARYKEY TRIGGER UNIQUE VTAB ROWID PINNED DATATYPE'.split(' ')

// Node 22 binds NULL for a blob that has no memory behind it.
const isEmptyBlob = (value: unknown): boolean => ArrayBuffer.isView(value) && value.byteLength === 0
const withMemory = (value: unknown): unknown => (isEmptyBlob(value) ? Buffer.alloc(1).subarray(0, 0) : value)

function withErrorCodes<T>(work: () => T): T {
  try {
    return work()
  } catch (error) {
    const { errcode } = (error ?? {}) as { errcode?: number }
    if (errcode === undefined) throw error
    const kind = KINDS[errcode & 0xff]
    const detail = kind === 'CONSTRAINT' && CONSTRAINTS[(errcode >> 8) - 1]
    throw Object.assign(error as Error, { code: `SQLITE_${kind}${detail ? `_${detail}` : ''}` })
  }
}

/** Returns the driver, or a message that says why it did not load and what to do. */
export function loadNodeSqlite(): NativeDriver | string {
  // `getBuiltinModule` hides the module from bundlers and Jest, which would try to resolve an import.
  const sqlite = process.getBuiltinModule?.('node:sqlite') as NodeSqlite | undefined
  if (!sqlite?.StatementSync.prototype.setReturnArrays) {
    return 'node:sqlite is missing or too old here. It needs no install, and comes with Node 22.16 and Bun 1.5.'
  }
  return (file, access, timeout) => {
    const path = access === 'snapshot' ? `${pathToFileURL(file)}?immutable=1` : file
    const connection = withErrorCodes(() => new sqlite.DatabaseSync(path, { readOnly: access !== 'write', timeout }))
    return {
      connection,
      access,
      get inTransaction() {
        return connection.isTransaction
      },
      exec: (sql) => withErrorCodes(() => connection.exec(sql)),
      prepare(statement) {
        const run = withErrorCodes(() => prepare(connection, statement))
        return (parameters) =>
          withErrorCodes(() => run(parameters.some(isEmptyBlob) ? parameters.map(withMemory) : parameters))
      },
      addFunction: (name, fn) =>
        connection.function(name, { deterministic: true, useBigIntArguments: true, varargs: true }, fn),
      addAggregate: (name, aggregate) => connection.aggregate(name, { useBigIntArguments: true, ...aggregate }),
      close: () => connection.close(),
    }
  }
}

function fromStored(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return narrow(value)
  const { buffer, byteOffset, byteLength } = value as Uint8Array
  return Buffer.from(buffer, byteOffset, byteLength)
}

function prepare(connection: DatabaseSync, { sql, kind, flat, raw }: Statement): Run {
  const native = connection.prepare(sql)
  // Unchecked, this driver ignores all SQL after the first statement, and binds NULL for a missing parameter.
  if (normalizeStatements(sql.slice(native.sourceSQL.length)).length > 0)
    throw new Error('The SQL has more than one statement')
  const [text = ''] = normalizeStatements(sql)
  const wanted = text.match(/(?<![\w$])\$\d/g)?.length ?? 0
  const check = (parameters: readonly unknown[]): void => {
    if (parameters.length < wanted) throw new Error('Too few parameter values were provided')
  }
  // Without bigints, reading a large integer throws, and only after the statement's write has been stored.
  native.setReadBigInts(true)
  if (native.columns().length === 0) {
    // After a statement that does not write, `changes` still holds the count of the last write.
    const writes = /^(?:insert|update|delete|replace|with)\b/.test(text)
    return (parameters) => {
      check(parameters)
      const { changes, lastInsertRowid } = native.run(...parameters)
      return { rows: [], changes: writes ? Number(changes) : 0, insertId: narrow(lastInsertRowid) as number | bigint }
    }
  }
  native.setReturnArrays(true)
  const writes = kind !== 'read' && /\breturning\b/.test(text)
  return (parameters) => {
    check(parameters)
    // Node 22's `all` counts the columns before SQLite has noticed a new one. Only a raw `select *` is affected, so raw
    // statements use `iterate`.
    const stored = raw ? [...native.iterate(...parameters)] : native.all(...parameters)
    const rows = stored.map((row) => (flat ? (fromStored(row[0]) as Row) : row.map(fromStored)))
    const changes = writes ? rows.length : 0
    return raw ? { rows, changes, columns: native.columns().map(({ name }) => name) } : { rows, changes }
  }
}
