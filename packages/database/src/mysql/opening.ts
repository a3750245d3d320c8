import { withDeadline } from '../basics/clock.ts'
import { ConfigurationError, JoineryError } from '../basics/errors.ts'
import type { Row } from '../driver/driver.ts'
import { runOnConnect } from '../driver/on-connect.ts'
import { Channel } from './channel.ts'
import { MysqlConnection, type Server } from './connection.ts'
import { clientConfig, type Driver, loadDriver } from './driver.ts'
import { connectError, type MysqlError } from './errors.ts'
import {
  DESCRIBE_SERVER,
  initialSettingsSql,
  readServerInfo,
  readSettings,
  readSettingsSql,
} from './session-settings.ts'
import { Wire } from './wire.ts'

async function firstRow(wire: Wire, sql: string): Promise<Row> {
  const { rows, error } = await wire.send(sql)
  if (error) throw error
  return rows[0]
}

/** Logs in and runs `work`. Fails, and leaves no socket open, if all that outlasts the connect timeout. */
async function withNewWire<T>(
  driver: Driver,
  { target, host: { settings } }: Server,
  address: string | undefined,
  work: (wire: Wire) => Promise<T>,
): Promise<T> {
  const deadlineMs = target.connectTimeoutMs || settings.waitTimeoutMs
  let wire: Wire | undefined
  let failure: unknown
  const logIn = async (withTls: boolean): Promise<T> => {
    const config = await clientConfig(target, settings.login)
    if (failure) throw failure
    wire = new Wire(driver, withTls ? config : { ...config, ssl: undefined }, address)
    try {
      await wire.logIn()
    } catch (error) {
      if (target.tlsMode === 'preferred' && (error as MysqlError).code === 'HANDSHAKE_NO_SSL_SUPPORT')
        return logIn(false)
      throw error
    }
    return work(wire)
  }
  try {
    return await withDeadline(logIn(true), deadlineMs, () => {
      throw new Error(`timeout after ${deadlineMs} ms`)
    })
  } catch (error) {
    failure = error
    wire?.destroy(error as Error)
    throw error instanceof JoineryError ? error : connectError(error as MysqlError, target.location)
  }
}

/** Opens a connection, and applies Joinery's settings and the user's `onConnect`. */
export async function openConnection(server: Server): Promise<MysqlConnection> {
  const driver = await loadDriver()
  const { target, host } = server
  const { readonly, waitTimeoutMs } = host.settings
  return withNewWire(driver, server, undefined, async (wire) => {
    const described = await firstRow(wire, DESCRIBE_SERVER)
    const info = readServerInfo(described, target.location)
    server.info = info
    let setUp = `${initialSettingsSql(info, readonly, target.lockTimeoutMs)}; `
    if (host.settings.login.onConnect) {
      await firstRow(wire, setUp)
      await wire.lend((connection) => runOnConnect(host.settings, connection))
      setUp = ''
    }
    const settings = readSettings(await firstRow(wire, setUp + readSettingsSql(info, readonly)))
    if (settings.broken || wire.inTransaction) {
      const problem = settings.broken ? `changed the session's ${settings.broken}` : 'left a transaction open'
      throw new ConfigurationError(`onConnect ${problem}, which Joinery cannot work with. Remove that from it.`)
    }
    const { address } = wire
    const killQuery = (): Promise<void> => kill(driver, server, address, described)
    const channel = new Channel(wire, { queryTimeoutMs: target.queryTimeoutMs, waitTimeoutMs, killQuery })
    return new MysqlConnection(driver, channel, { ...server, info }, settings)
  })
}

/** Stops the statement of the session that `DESCRIBE_SERVER` described. That needs a connection of its own. */
async function kill(driver: Driver, server: Server, address: string | undefined, [, , id, name]: Row): Promise<void> {
  await withNewWire(driver, server, address, async (wire) => {
    // Behind a load balancer this may be another server, where the same id is somebody else's session.
    const [, , , reached] = await firstRow(wire, DESCRIBE_SERVER)
    if (reached === name) await wire.send(`kill query ${Number(id)}`)
    await wire.close(server.host.settings.waitTimeoutMs)
  }).catch(() => {})
}
