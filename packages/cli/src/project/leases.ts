import { constants } from 'node:os'
import type { Lease } from '@joinery/schema'
import type { Context } from './context.ts'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const
const releases = new Set<() => Promise<void>>()

/** Runs `fn` with a database that is released afterwards: after a failure too, and before a signal ends the process. */
export async function withLease<Held extends Lease, T>(
  { onInterrupt }: Context,
  take: () => Promise<Held>,
  fn: (lease: Held) => Promise<T>,
): Promise<T> {
  // Listening only now leaves Ctrl-C its usual force elsewhere, where a long SQLite statement would hold it up.
  const listeners = onInterrupt
    ? SIGNALS.map((signal) => [signal, () => onInterrupt(128 + constants.signals[signal])] as const)
    : []
  for (const [signal, listener] of listeners) process.on(signal, listener)
  const taking = take()
  let releasing: Promise<void> | undefined
  // A signal may come while the database is still being created.
  const release = (): Promise<void> =>
    (releasing ??= taking.then(
      (lease) => lease.release(),
      () => {},
    ))
  releases.add(release)
  try {
    return await fn(await taking)
  } finally {
    await release().finally(() => {
      releases.delete(release)
      for (const [signal, listener] of listeners) process.off(signal, listener)
    })
  }
}

/** Releases every database that is still held, and gives the errors of those that could not be. */
export async function releaseLeases(): Promise<unknown[]> {
  const results = await Promise.allSettled([...releases].map((release) => release()))
  return results.flatMap((result) => (result.status === 'rejected' ? [result.reason] : []))
}
