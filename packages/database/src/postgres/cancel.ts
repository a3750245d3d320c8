import { connect, isIP, type Socket } from 'node:net'
import type { ConnectionOptions } from 'node:tls'
import type pg from 'pg'
import { serialize } from 'pg-protocol'
import { withDeadline } from '../basics/clock.ts'

/** The credentials for cancelling a session's statement, which the server sends at login (BackendKeyData). */
export interface BackendKey {
  readonly processId: number
  readonly secretKey: number
  /** The server's IP address, since its host name may resolve to another server by now. A Unix socket has none. */
  readonly address: string | undefined
}

/** Asks the server to cancel a session's statement. The request needs its own connection, which the server closes. */
export async function sendCancel(config: pg.ClientConfig, key: BackendKey, timeoutMs: number): Promise<void> {
  // A stream that stands in for the socket has no address to send the request to.
  if (config.stream) return
  const { host = '', port = 5432, ssl, sslnegotiation } = config
  // TLS is imported lazily: loading it would slow the start of every program, and few ever cancel.
  const tls = ssl ? await import('node:tls') : undefined
  const socket = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, key.address ?? host)
  const closed = new Promise<unknown>((resolve) => {
    const ask = (stream: Socket): unknown =>
      stream.on('error', resolve).on('close', resolve).resume().write(serialize.cancel(key.processId, key.secretKey))
    if (!tls) return ask(socket)
    const names = { host, servername: isIP(host) ? undefined : host, ALPNProtocols: ['postgresql'] }
    // pg makes `key` non-enumerable, so a spread alone would lose it.
    const given = ssl as ConnectionOptions
    const secure = (): unknown => ask(tls.connect({ ...names, ...given, key: given.key, socket }))
    socket.on('error', resolve).on('close', resolve)
    if (sslnegotiation === 'direct') return socket.once('connect', secure)
    socket.once('data', (answer) => (`${answer}` === 'S' ? secure() : socket.destroy()))
    return socket.write(serialize.requestSsl())
  })
  await withDeadline(closed, timeoutMs, () => {})
  socket.destroy()
}
