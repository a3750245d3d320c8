import { CompiledQuery, type DatabaseConnection, type Driver, type QueryResult, type TransactionSettings } from 'kysely'
import { InvalidArgument } from '../basics/errors.ts'
import type { Isolation } from '../driver/driver.ts'
import type { Engine, OpenTransaction } from '../engine/engine.ts'
import { toObjects } from '../engine/raw-query.ts'
import { redirected, runConfined } from '../engine/redirect.ts'

/** The connection that Kysely sees. A real connection is held only during a transaction that Kysely itself began. */
export class EngineConnection implements DatabaseConnection {
  readonly #engine: Engine
  transaction: OpenTransaction | undefined

  constructor(engine: Engine) {
    this.#engine = engine
  }

  async executeQuery<R>({ sql, parameters, query }: CompiledQuery): Promise<QueryResult<R>> {
    const run = () => runConfined(this.#engine, sql, parameters)
    const own = this.transaction?.session
    // When the caller is in a savepoint of this connection's transaction, the query joins that savepoint. Sent to the
    // outer transaction, the query would wait for the savepoint to end, and so deadlock.
    const result = await (own && !this.#engine.session?.isWithin(own) ? this.#engine.within(own, run) : run())
    const rows = toObjects(result) as R[]
    if (query.kind === 'SelectQueryNode') return { rows }
    const insertId = result.insertId === undefined ? undefined : BigInt(result.insertId)
    return { rows, numAffectedRows: BigInt(result.changes), insertId }
  }

  async runSavepointCommand(command: string, name: string): Promise<void> {
    await this.executeQuery(CompiledQuery.raw(`${command} ${this.#engine.dialect.quote(name)}`))
  }

  streamQuery(): never {
    throw new InvalidArgument('db.kysely cannot stream. Use `for await` on a relation, which reads in batches.')
  }
}

export class EngineDriver implements Driver {
  readonly #engine: Engine

  constructor(engine: Engine) {
    this.#engine = engine
  }

  async init(): Promise<void> {}

  async acquireConnection(): Promise<EngineConnection> {
    return new EngineConnection(redirected(this.#engine))
  }

  async beginTransaction(connection: EngineConnection, settings: TransactionSettings): Promise<void> {
    if (settings.isolationLevel === 'snapshot' || settings.accessMode === 'read only') {
      throw new InvalidArgument('db.kysely has no snapshot or read-only transactions. Leave that setting out.')
    }
    connection.transaction = await redirected(this.#engine).begin({
      isolation: settings.isolationLevel satisfies Isolation | undefined,
    })
  }

  async commitTransaction(connection: EngineConnection): Promise<void> {
    await connection.transaction?.commit()
    connection.transaction = undefined
  }

  async rollbackTransaction(connection: EngineConnection): Promise<void> {
    await connection.transaction?.rollback()
    connection.transaction = undefined
  }

  savepoint(connection: EngineConnection, name: string): Promise<void> {
    return connection.runSavepointCommand('savepoint', name)
  }

  rollbackToSavepoint(connection: EngineConnection, name: string): Promise<void> {
    return connection.runSavepointCommand('rollback to savepoint', name)
  }

  releaseSavepoint(connection: EngineConnection, name: string): Promise<void> {
    return connection.runSavepointCommand('release savepoint', name)
  }

  async releaseConnection(): Promise<void> {}

  destroy(): Promise<void> {
    return this.#engine.close()
  }
}
