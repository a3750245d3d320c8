import { constants } from 'node:os'
import type { TemporaryConnection } from '@joinery/schema'
import type { Context } from './context.ts'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const
const releases = new Set<() => Promise<void>>()
let ending = false

/** Whether the process is about to exit, as after a signal. No new work should begin. */
export const isEnding = (): boolean => ending

/**
 * Opens a database, runs `fn`, and releases the database: after a failure too, and before a signal ends the process.
 */
export async function withTemporaryConnection<Held extends TemporaryConnection, T>(
  { onInterrupt }: Context,
  open: () => Promise<Held>,
  fn: (connection: Held) => Promise<T>,
): Promise<T> {
  // Signals are handled only while a database is held. A handler cannot run during a long SQLite statement, and would
  // delay Ctrl-C.
  const listeners = onInterrupt
    ? SIGNALS.map((signal) => [signal, () => onInterrupt(128 + constants.signals[signal])] as const)
    : []
  for (const [signal, listener] of listeners) process.on(signal, listener)
  const opening = open()
  let releasing: Promise<void> | undefined
  // A signal may come while the database is still being created.
  const release = (): Promise<void> =>
    (releasing ??= opening.then(
      (connection) => connection.release(),
      () => {},
    ))
  releases.add(release)
  try {
    return await fn(await opening)
  } finally {
    await release().finally(() => {
      releases.delete(release)
      for (const [signal, listener] of listeners) process.off(signal, listener)
    })
  }
}

/** Releases every database that is still held. Returns the errors from any that could not be released. */
export async function releaseTemporaryConnections(): Promise<unknown[]> {
  ending = true
  const results = await Promise.allSettled([...releases].map((release) => release()))
  return results.flatMap((result) => (result.status === 'rejected' ? [result.reason] : []))
}
