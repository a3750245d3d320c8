import { connect, isIP, type Socket } from 'node:net'
import type { ConnectionOptions } from 'node:tls'
import type pg from 'pg'
import { serialize } from 'pg-protocol'
import { withDeadline } from '../basics/clock.ts'

/** What a session was told at its login, and where. */
export interface BackendKey {
  readonly processId: number
  readonly secretKey: number
  /** The server's IP address, since its name may lead to another server by now. A Unix socket has none. */
  readonly address: string | undefined
}

/** Asks the server to stop a session's statement. That takes a connection of its own, which the server then closes. */
export async function sendCancel(config: pg.ClientConfig, key: BackendKey, timeoutMs: number): Promise<void> {
  const { host = '', port = 5432, ssl, sslnegotiation } = config
  // Loading TLS would slow the start of every program, and few need it here.
  const tls = ssl ? await import('node:tls') : undefined
  const socket = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, key.address ?? host)
  const closed = new Promise<unknown>((resolve) => {
    const ask = (stream: Socket): unknown =>
      stream.on('error', resolve).on('close', resolve).resume().write(serialize.cancel(key.processId, key.secretKey))
    if (!tls) return ask(socket)
    const names = { host, servername: isIP(host) ? undefined : host, ALPNProtocols: ['postgresql'] }
    // pg has hidden the key from a spread.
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
