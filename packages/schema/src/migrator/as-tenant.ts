import { type Database, type Engine, engineOf, withRedirect } from '@joinery/database'
import { type Command, makeCommand, originOf } from '../commands/command.ts'
import type { TenantSchema } from '../ddl/adapter.ts'
import { adapterFor } from '../dialects/adapters.ts'

/**
 * Runs `fn` with the app's code led to the tenant: its models, and the `Database` that its modules hold for `usual`.
 * A data migration that reached the usual database would change the same rows once for each tenant.
 */
export function asTenant<T>(tenant: Database, usual: Engine, fn: () => Promise<T>): Promise<T> {
  const confine = adapterFor(tenant).tenant?.confine
  return tenant.run(() => withRedirect(usual, { redirect: engineOf(tenant), confine }, fn))
}

/** A baseline's commands for a tenant. Its SQL was read from the project's own database, and may name schemas there. */
export async function baselineFor(tenant: TenantSchema, commands: readonly Command[]): Promise<readonly Command[]> {
  const adopt = await tenant.dumpAdopter?.()
  if (!adopt) return commands
  return commands.flatMap((command) => {
    const [statement, ...rest] = command.args
    if (command.name !== 'execute' || typeof statement !== 'string') return command
    const own = adopt(statement)
    return own === undefined ? [] : makeCommand('execute', [own, ...rest], originOf(command))
  })
}
