import { withDeadline } from '../basics/clock.ts'
import { JoineryError } from '../basics/errors.ts'
import type { Row } from '../driver/driver.ts'
import { runOnConnect } from '../driver/on-connect.ts'
import { PostgresConnection, type Server } from './connection.ts'
import { clientConfig, loadDriver } from './driver.ts'
import { connectError, type PostgresError } from './errors.ts'
import { silent } from './request.ts'
import {
  DESCRIBE_SESSION,
  LocalSettings,
  READ_DEFAULTS,
  SET_FORMATS,
  SET_READ_ONLY,
  SET_ZONE,
} from './session-settings.ts'

/** A new connection, logged in and set up, or an error within the deadline. */
export async function openConnection(server: Server): Promise<PostgresConnection> {
  const { target, host } = server
  const driver = await loadDriver()
  const deadlineMs = target.connectTimeoutMs || host.settings.waitTimeoutMs
  let connection: PostgresConnection | undefined
  try {
    connection = new PostgresConnection(driver.Client, clientConfig(driver, target, host.settings.login), server)
    await withDeadline(setUp(connection, server), deadlineMs, () => {
      throw new Error(`timeout after ${deadlineMs} ms`)
    })
    return connection
  } catch (error) {
    // When pg itself gives up a login, as for a missing password, it leaves the socket open and the process alive.
    connection?.channel.wire.destroy(error as Error)
    throw error instanceof JoineryError ? error : connectError(error as PostgresError, target.place)
  }
}

async function setUp(connection: PostgresConnection, { target, host: { settings } }: Server): Promise<void> {
  const { channel } = connection
  const ask = async (script: string): Promise<Row[]> => {
    const { error, current } = await channel.send([silent(script)], script)
    if (error ?? channel.lost) throw channel.lost ?? error
    return current.result?.rows ?? []
  }
  await channel.wire.logIn(target.channelBinding === 'require')
  // The user may choose another zone, but not another form of values.
  if (settings.login.onConnect) {
    await ask(SET_ZONE)
    await runOnConnect(settings, channel.wire.client)
  }
  connection.restore = `${SET_ZONE}; ${SET_FORMATS}`
  const [[processId, standby, readOnly, ...watched]] = await ask(
    `${settings.login.onConnect ? SET_FORMATS : connection.restore}; ${DESCRIBE_SESSION}`,
  )
  const unwanted = { 'read-write': readOnly, 'read-only': !readOnly, primary: standby, standby: !standby }
  if (unwanted[target.sessionKind as keyof typeof unwanted]) {
    throw new Error(`the URL has target_session_attrs=${target.sessionKind}, and this session is not of that kind`)
  }
  if (processId !== channel.wire.processId) {
    // A pooler. A session that was set to read-only there would go on to its other clients.
    connection.locals = LocalSettings.needed(await ask(READ_DEFAULTS), settings.readonly)
  } else if (settings.readonly) {
    await ask(SET_READ_ONLY)
    connection.restore += `; ${SET_READ_ONLY}`
  }
  connection.learn(watched)
}
