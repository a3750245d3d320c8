import { ConfigurationError } from '../basics/errors.ts'
import type { Result } from '../driver/driver.ts'
import type { Engine } from './engine.ts'
import { runRaw } from './raw-query.ts'
import { currentScope, type Frame, withFrame } from './scope.ts'

interface Redirect extends Frame {
  /** Rewrites the raw SQL that the tenant is given, so that it changes nothing of another schema. */
  readonly confine?: ((sql: string) => Promise<string>) | undefined
}

/**
 * Inside `fn`, the raw queries and transactions of every `Database` with the URL of `usual` go to `redirect`, the
 * tenant. The app's modules keep one `Database` for good, while several tenants may be migrating at once.
 */
export function withRedirect<T>(usual: Engine, { redirect, confine }: Redirect, fn: () => T): T {
  const frame: Redirect = { redirect, confine }
  return withFrame(usual, frame, fn)
}

function findRedirect(engine: Engine): [usual: Engine, frame: Redirect] | undefined {
  let found: [Engine, Redirect] | undefined
  for (const [usual, frame] of currentScope()?.frames ?? []) {
    if (!frame.redirect) continue
    const isUsual = engine.schema === undefined && (usual as Engine).settings.url === engine.settings.url
    if (isUsual || frame.redirect === engine) found = [usual as Engine, frame]
  }
  return found
}

/** The engine that takes the raw queries of `engine` in this async scope. */
export function redirected(engine: Engine): Engine {
  const tenant = findRedirect(engine)?.[1].redirect ?? engine
  if (tenant.dialect.name === engine.dialect.name) return tenant
  throw new ConfigurationError(
    `The app's database is ${engine.dialect.name}, so its queries cannot go to the ${tenant.dialect.name} database of ` +
      "the tenant that is being migrated. Use models, or the migration's schema.execute.",
  )
}

/** Like `runRaw`, for the engine that `redirected` gave. */
export function runConfined(engine: Engine, sql: string, parameters: readonly unknown[]): Promise<Result> {
  const confine = findRedirect(engine)?.[1].confine
  return confine ? confine(sql).then((text) => runRaw(engine, text, parameters)) : runRaw(engine, sql, parameters)
}

/** Like `engine.capture`. Work that a tenant's migration hands over also stays with that tenant and its transaction. */
export function captureWithRedirect(engine: Engine): <T>(work: () => T) => T {
  const enter = engine.capture()
  const [usual, frame] = findRedirect(engine) ?? []
  if (!usual || !frame?.redirect) return enter
  const enterTenant = frame.redirect.capture()
  return (work) => enter(() => enterTenant(() => withRedirect(usual, frame, work)))
}

/** Ties a callback to the tenant that is being migrated, if any, but not to its transaction. */
export function keepRedirect<T>(engine: Engine, callback: () => T): () => T {
  const found = findRedirect(engine)
  return found ? () => withRedirect(...found, callback) : callback
}
