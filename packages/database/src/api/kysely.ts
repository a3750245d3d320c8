import { Kysely, type TransactionBuilder } from 'kysely'
import type { Engine } from '../engine/engine.ts'
import { redirected } from '../engine/redirect.ts'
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
  return withTransactionScopes(kysely, engine)
}

/**
 * Makes the callbacks of Kysely's `transaction()` and `connection()` set the async scope, as `db.transaction` does. A
 * Kysely driver never sees those callbacks, so a record saved in one would otherwise be committed outside the
 * transaction.
 */
function withTransactionScopes<Tables>(kysely: Kysely<Tables>, engine: Engine): Kysely<Tables> {
  const original: Kysely<Tables> = Kysely.prototype
  // Each of these methods returns a plain Kysely instance, so a subclass would lose its overrides.
  kysely.withPlugin = (plugin) => withTransactionScopes(original.withPlugin.call(kysely, plugin), engine)
  kysely.withoutPlugins = () => withTransactionScopes(original.withoutPlugins.call(kysely), engine)
  kysely.withSchema = (schema) => withTransactionScopes(original.withSchema.call(kysely, schema), engine)
  // All but the first came with Kysely 0.29.
  for (const name of ['withTables', '$extendTables', '$omitTables', '$pickTables']) {
    const retype = Reflect.get(original, name)
    if (retype) Reflect.set(kysely, name, () => withTransactionScopes(retype.call(kysely), engine))
  }
  kysely.transaction = () => scopeTransactionBuilder(original.transaction.call(kysely), engine)
  kysely.connection = () => {
    const builder = original.connection.call(kysely)
    const execute = builder.execute.bind(builder)
    builder.execute = (callback) =>
      redirected(engine).withConnection(() => execute((held) => callback(withTransactionScopes(held, engine))))
    return builder
  }
  // Kysely's own `destroy` reaches the driver only if a query has run before.
  kysely.destroy = () => engine.close()
  return kysely
}

function scopeTransactionBuilder<Tables>(
  builder: TransactionBuilder<Tables>,
  engine: Engine,
): TransactionBuilder<Tables> {
  const setAccessMode = builder.setAccessMode.bind(builder)
  const setIsolationLevel = builder.setIsolationLevel.bind(builder)
  const execute = builder.execute.bind(builder)
  builder.setAccessMode = (mode) => scopeTransactionBuilder(setAccessMode(mode), engine)
  builder.setIsolationLevel = (level) => scopeTransactionBuilder(setIsolationLevel(level), engine)
  builder.execute = (callback) =>
    execute(async (handle) => {
      const { transaction } = await handle.getExecutor().provideConnection(async (own) => own as EngineConnection)
      return redirected(engine).within(transaction?.session, async () => await callback(handle))
    })
  return builder
}
