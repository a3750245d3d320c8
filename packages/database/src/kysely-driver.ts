import {
  type CompiledQuery,
  type DatabaseConnection,
  type Driver,
  Kysely,
  type QueryResult,
  type TransactionSettings,
} from 'kysely'
import type { Isolation } from './driver.ts'
import type { Engine, OpenTransaction } from './engine.ts'
import { InvalidArgument } from './errors.ts'
import { runRaw, toObjects } from './raw-query.ts'

/** Kysely's idea of a connection. It holds a real one only during a transaction that Kysely itself began. */
class EngineConnection implements DatabaseConnection {
  readonly #engine: Engine
  transaction: OpenTransaction | undefined

  constructor(engine: Engine) {
    this.#engine = engine
  }

  async executeQuery<R>({ sql, parameters, query }: CompiledQuery): Promise<QueryResult<R>> {
    const run = () => runRaw(this.#engine, sql, parameters)
    const result = await (this.transaction ? this.#engine.within(this.transaction.session, run) : run())
    const rows = toObjects(result) as R[]
    if (query.kind === 'SelectQueryNode') return { rows }
    const insertId = result.insertId === undefined ? undefined : BigInt(result.insertId)
    return { rows, numAffectedRows: BigInt(result.changes), insertId }
  }

  streamQuery(): never {
    throw new InvalidArgument('db.kysely cannot stream. Use `for await` on a relation, which reads in batches.')
  }
}

class EngineDriver implements Driver {
  readonly #engine: Engine

  constructor(engine: Engine) {
    this.#engine = engine
  }

  async init(): Promise<void> {}

  async acquireConnection(): Promise<EngineConnection> {
    return new EngineConnection(this.#engine)
  }

  async beginTransaction(connection: EngineConnection, settings: TransactionSettings): Promise<void> {
    if (settings.isolationLevel === 'snapshot' || settings.accessMode === 'read only') {
      throw new InvalidArgument('db.kysely has no snapshot or read-only transactions. Use db.transaction.')
    }
    connection.transaction = await this.#engine.begin({
      isolation: settings.isolationLevel satisfies Isolation | undefined,
    })
  }

  async commitTransaction(connection: EngineConnection): Promise<void> {
    await connection.transaction?.commit()
  }

  async rollbackTransaction(connection: EngineConnection): Promise<void> {
    await connection.transaction?.rollback()
  }

  async releaseConnection(): Promise<void> {}

  destroy(): Promise<void> {
    return this.#engine.close()
  }
}

export function createKysely<Tables>(engine: Engine): Kysely<Tables> {
  const { dialect } = engine
  return new Kysely({
    dialect: {
      createDriver: () => new EngineDriver(engine),
      createAdapter: () => dialect.createAdapter(),
      createQueryCompiler: () => dialect.createQueryCompiler(),
      createIntrospector: (kysely) => dialect.createIntrospector(kysely),
    },
  })
}
