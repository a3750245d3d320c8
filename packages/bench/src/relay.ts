import { once } from 'node:events'
import { type AddressInfo, connect, createServer, type Server, type Socket } from 'node:net'

/** A timer can be a millisecond off, so the relay sleeps in steps of this length, and reads its sockets in between. */
const STEP_MS = 0.1
const SLEEPER = new Int32Array(new SharedArrayBuffer(4))

/** Stands between one client and PostgreSQL, on loopback. It holds back all that the client sends, and counts. */
export class Relay {
  /** The round trips that the client has waited for, one after another. Those that overlap count once. */
  roundTrips = 0
  readonly #target: URL
  readonly #delayMs: number
  readonly #server: Server = createServer({ noDelay: true }, (client) => this.#join(client))
  readonly #held: { due: number; send(): void }[] = []

  private constructor(url: string, delayMs: number) {
    this.#target = new URL(url)
    this.#delayMs = delayMs
  }

  static async start(url: string, delayMs: number): Promise<Relay> {
    const relay = new Relay(url, delayMs)
    await once(relay.#server.listen(0, '127.0.0.1'), 'listening')
    return relay
  }

  get url(): string {
    const url = new URL(this.#target)
    url.port = String((this.#server.address() as AddressInfo).port)
    return url.href
  }

  /** Waits for the client's connections to end. */
  async stop(): Promise<void> {
    await once(this.#server.close(), 'close')
  }

  #join(client: Socket): void {
    const server = connect({ host: this.#target.hostname, port: Number(this.#target.port), noDelay: true })
    // A request is one trip later than the latest answer that the client can have seen, on any connection.
    let answering = 0
    client.on('data', (chunk) => {
      const trip = this.roundTrips + 1
      this.#hold(() => {
        answering = trip
        server.write(chunk)
      })
    })
    server.on('data', (chunk) => {
      this.roundTrips = Math.max(this.roundTrips, answering)
      client.write(chunk)
    })
    client.on('close', () => this.#hold(() => server.end())).on('error', () => server.destroy())
    server.on('close', () => client.end()).on('error', () => client.destroy())
  }

  #hold(send: () => void): void {
    if (this.#held.push({ due: performance.now() + this.#delayMs, send }) === 1) setImmediate(() => this.#release())
  }

  #release(): void {
    const held = this.#held
    Atomics.wait(SLEEPER, 0, 0, Math.min(STEP_MS, held[0].due - performance.now()))
    while (held.length > 0 && held[0].due <= performance.now()) held.shift()?.send()
    if (held.length > 0) setImmediate(() => this.#release())
  }
}
