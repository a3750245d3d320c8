import { once } from 'node:events'
import { type AddressInfo, connect, createServer, type Socket } from 'node:net'

/** Passes TCP on to a port of 127.0.0.1, so that connections can be cut as a network cuts them: with no goodbye. */
export class Relay {
  readonly #server = createServer({ noDelay: true })
  readonly #sockets = new Set<Socket>()

  /** Gives the port to connect to. */
  async start(port: number): Promise<number> {
    this.#server.on('connection', (near) => {
      const far = connect({ host: '127.0.0.1', port, noDelay: true })
      this.#forward(near, far)
      this.#forward(far, near)
    })
    await once(this.#server.listen(0, '127.0.0.1'), 'listening')
    return (this.#server.address() as AddressInfo).port
  }

  cut(): void {
    for (const socket of this.#sockets) socket.destroy()
  }

  stop(): void {
    this.#server.close()
    this.cut()
  }

  #forward(from: Socket, to: Socket): void {
    this.#sockets.add(from)
    from.on('error', () => to.destroy()).on('close', () => this.#sockets.delete(from))
    from.pipe(to)
  }
}
