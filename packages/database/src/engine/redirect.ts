import { ConfigurationError } from '../basics/errors.ts'
import type { Engine } from './engine.ts'
import { currentScope, withFrame } from './scope.ts'

/**
 * Inside `fn`, the raw queries and transactions of every `Database` with the URL of `usual` go to `tenant`. The app's
 * modules keep one `Database` for good, while several tenants may be migrating at once.
 */
export function withRedirect<T>(usual: Engine, tenant: Engine, fn: () => T): T {
  return withFrame(usual, { redirect: tenant }, fn)
}

/** The engine that takes the raw queries of `engine` in this async scope. */
export function redirected(engine: Engine): Engine {
  let tenant = engine
  for (const [usual, { redirect }] of currentScope()?.frames ?? []) {
    if (redirect && engine.schema === undefined && (usual as Engine).settings.url === engine.settings.url)
      tenant = redirect
  }
  if (tenant.dialect.name === engine.dialect.name) return tenant
  throw new ConfigurationError(
    `The app's database is ${engine.dialect.name}, so its queries cannot go to the ${tenant.dialect.name} database of ` +
      "the tenant that is being migrated. Use models, or the migration's schema.execute.",
  )
}
