import type pg from 'pg'
import { withDeadline } from '../basics/clock.ts'
import { JoineryError } from '../basics/errors.ts'
import type { Row } from '../driver/driver.ts'
import { runOnConnect } from '../driver/on-connect.ts'
import { PostgresConnection, type Server } from './connection.ts'
import { clientConfig, loadDriver } from './driver.ts'
import { connectError, type PostgresError } from './errors.ts'
import { internalRequest } from './request.ts'
import {
  DESCRIBE_SESSION,
  FORMATS,
  LocalSettings,
  READ_ONLY,
  READ_SETTINGS,
  setUnlessPooled,
  ZONE,
} from './session-settings.ts'

/** Opens a connection, logs in and applies Joinery's settings. Fails if all that outlasts the connect timeout. */
export async function openConnection(server: Server, config?: pg.ClientConfig): Promise<PostgresConnection> {
  const { target, host } = server
  const driver = await loadDriver()
  const deadlineMs = target.connectTimeoutMs || host.settings.waitTimeoutMs
  let connection: PostgresConnection | undefined
  try {
    connection = new PostgresConnection(
      driver.Client,
      config ?? clientConfig(driver, target, host.settings.login),
      server,
    )
    await withDeadline(setUp(connection, server), deadlineMs, () => {
      throw new Error(`timeout after ${deadlineMs} ms`)
    })
    return connection
  } catch (error) {
    // When pg itself gives up a login, as for a missing password, it leaves the socket open and the process alive.
    connection?.channel.wire.destroy(error as Error)
    throw error instanceof JoineryError ? error : connectError(error as PostgresError, target.location)
  }
}

async function setUp(connection: PostgresConnection, { target, host: { settings } }: Server): Promise<void> {
  const { channel } = connection
  const runScript = async (script: string): Promise<Row[]> => {
    const { error, current } = await channel.send([internalRequest(script)], script)
    if (error ?? channel.lost) throw channel.lost ?? error
    return current.result?.rows ?? []
  }
  await channel.wire.logIn(target.channelBinding === 'require')
  const ownId = target.pooler ? undefined : channel.wire.processId
  const { onConnect } = settings.login
  // `onConnect` may choose another time zone, but not other value formats, so the zone is set before it and the formats
  // after.
  if (onConnect) await runScript(setUnlessPooled(ZONE, ownId))
  const zoneBefore = connection.timeZone
  await runOnConnect(settings, channel.wire.client)
  const hasChosenZone = connection.timeZone !== zoneBefore
  const [[processId, standby, readOnly, ...watched]] = await runScript(
    `${setUnlessPooled({ ...(!onConnect && ZONE), ...FORMATS }, ownId)}; ${DESCRIBE_SESSION}`,
  )
  const unwanted = { 'read-write': readOnly, 'read-only': !readOnly, primary: standby, standby: !standby }
  if (unwanted[target.sessionKind as keyof typeof unwanted]) {
    throw new Error(`the URL has target_session_attrs=${target.sessionKind}, and this session is not of that kind`)
  }
  if (processId === ownId) {
    connection.ownsSession = true
    channel.statements.enabled = settings.prepare
    if (settings.readonly) await runScript(setUnlessPooled(READ_ONLY, ownId))
    connection.restoreSettingsSql = setUnlessPooled({ ...ZONE, ...FORMATS, ...(settings.readonly && READ_ONLY) }, ownId)
  } else {
    const wanted = {
      ...(!hasChosenZone && ZONE),
      ...FORMATS,
      ...(settings.readonly && { transaction_read_only: 'on' }),
    }
    connection.localSettings = LocalSettings.needed(wanted, await runScript(READ_SETTINGS))
    connection.restoreSettingsSql = connection.localSettings?.query
  }
  connection.updateState(watched)
}
