import { Kysely, type TransactionBuilder } from 'kysely'
import type { Engine } from '../engine/engine.ts'
import { type EngineConnection, EngineDriver } from './kysely-driver.ts'

export function createKysely<Tables>(engine: Engine): Kysely<Tables> {
  const { dialect } = engine
  const kysely = new Kysely<Tables>({
    dialect: {
      createDriver: () => new EngineDriver(engine),
      createAdapter: () => dialect.createAdapter(),
      createQueryCompiler: () => dialect.createQueryCompiler(),
      createIntrospector: (instance) => dialect.createIntrospector(instance),
    },
  })
  return joined(kysely, engine)
}

/**
 * Makes the callbacks of `transaction()` and `connection()` scopes, as that of `db.transaction` is. A driver never
 * sees those callbacks, and without this a record saved in one would be committed outside its transaction.
 */
function joined<Tables>(kysely: Kysely<Tables>, engine: Engine): Kysely<Tables> {
  const stock: Kysely<Tables> = Kysely.prototype
  // Each of these makes a plain Kysely, which is why a subclass would not do.
  kysely.withPlugin = (plugin) => joined(stock.withPlugin.call(kysely, plugin), engine)
  kysely.withoutPlugins = () => joined(stock.withoutPlugins.call(kysely), engine)
  kysely.withSchema = (schema) => joined(stock.withSchema.call(kysely, schema), engine)
  const withTables = kysely.withTables.bind(kysely)
  kysely.withTables = () => joined(withTables(), engine)
  kysely.transaction = () => joinedTransaction(stock.transaction.call(kysely), engine)
  kysely.connection = () => {
    const builder = stock.connection.call(kysely)
    const execute = builder.execute.bind(builder)
    builder.execute = (callback) => engine.withConnection(() => execute((held) => callback(joined(held, engine))))
    return builder
  }
  // Kysely tells its driver only if it has run a query before.
  kysely.destroy = () => engine.close()
  return kysely
}

function joinedTransaction<Tables>(builder: TransactionBuilder<Tables>, engine: Engine): TransactionBuilder<Tables> {
  const setAccessMode = builder.setAccessMode.bind(builder)
  const setIsolationLevel = builder.setIsolationLevel.bind(builder)
  const execute = builder.execute.bind(builder)
  builder.setAccessMode = (mode) => joinedTransaction(setAccessMode(mode), engine)
  builder.setIsolationLevel = (level) => joinedTransaction(setIsolationLevel(level), engine)
  builder.execute = (callback) =>
    execute(async (handle) => {
      const { transaction } = await handle.getExecutor().provideConnection(async (own) => own as EngineConnection)
      return engine.within(transaction?.session, async () => await callback(handle))
    })
  return builder
}
