import { type Database, type Engine, engineOf, withRedirect } from '@joinery/database'

/**
 * Runs `fn` with the app's code led to the tenant: its models, and the `Database` that its modules hold for `usual`.
 * A data migration that reached the usual database would change the same rows once for each tenant.
 */
export const asTenant = <T>(tenant: Database, usual: Engine, fn: () => Promise<T>): Promise<T> =>
  tenant.run(() => withRedirect(usual, engineOf(tenant), fn))
