import { withDeadline } from '../basics/clock.ts'
import { ConnectionError } from '../basics/errors.ts'
import { reasonOf } from '../basics/thrown.ts'
import type { Settings } from './settings.ts'

/** Hands the driver's object for a new connection to the user's `onConnect`. */
export async function runOnConnect({ login, waitTimeoutMs }: Settings, connection: object): Promise<void> {
  if (!login.onConnect) return
  try {
    await withDeadline(login.onConnect(connection as never), waitTimeoutMs, () => {
      throw new Error(`It did not end within ${waitTimeoutMs} ms`)
    })
  } catch (cause) {
    throw new ConnectionError(
      `onConnect failed, so the new connection was closed: ${reasonOf(cause)}. Correct it, and let it use only the ` +
        'connection that it is given.',
      { cause },
    )
  }
}
