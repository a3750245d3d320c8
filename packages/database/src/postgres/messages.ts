import type { Exchange } from './exchange.ts'

// pg makes a buffer for each message, grows it from 256 bytes, and hands the socket each by itself. For a statement
// with a dozen values that shows in the benchmark, so an exchange is written into one buffer here.

/** A message's type and length, its counts, and the zeros that end its names. No request has more than this. */
const FRAMES = 64

// A short text is not worth measuring: UTF-8 takes three bytes at most for each of its units.
const roomFor = (value: string | Buffer): number =>
  typeof value === 'string' && value.length < 100 ? 3 * value.length : Buffer.byteLength(value)

function roomForAll({ closing, requests, script = '' }: Exchange): number {
  let room = FRAMES + roomFor(script)
  for (const name of closing) room += FRAMES + name.length
  for (const { statement, values, parses, prepared } of requests) {
    room += FRAMES + 4 * prepared.name.length + (parses ? roomFor(statement.sql) : 0)
    for (const value of values) room += 6 + (value === null ? 0 : roomFor(value))
  }
  return room
}

class Messages {
  readonly #buffer: Buffer
  #start = 0
  #at = 0

  constructor(room: number) {
    this.#buffer = Buffer.allocUnsafe(room)
  }

  get bytes(): Buffer {
    return this.#buffer.subarray(0, this.#at)
  }

  begin(type: string): this {
    this.#buffer[this.#at] = type.charCodeAt(0)
    this.#start = this.#at + 1
    this.#at += 5
    return this
  }

  text(text: string): this {
    if (text !== '') this.#at += this.#buffer.write(text, this.#at)
    this.#buffer[this.#at++] = 0
    return this
  }

  short(number: number): this {
    this.#buffer[this.#at++] = number >> 8
    this.#buffer[this.#at++] = number
    return this
  }

  /** The format of each value, and then each after its length. With no formats, all are text. */
  values(values: readonly (string | Buffer | null)[]): this {
    const hasBytes = values.some(Buffer.isBuffer)
    this.short(hasBytes ? values.length : 0)
    if (hasBytes) for (const value of values) this.short(Number(Buffer.isBuffer(value)))
    this.short(values.length)
    const buffer = this.#buffer
    for (const value of values) {
      const at = this.#at + 4
      const length = value === null ? -1 : typeof value === 'string' ? buffer.write(value, at) : value.copy(buffer, at)
      this.short(length >> 16).short(length)
      this.#at += Math.max(length, 0)
    }
    return this
  }

  end(): void {
    this.#buffer.writeInt32BE(this.#at - this.#start, this.#start)
  }
}

/** An exchange as the server is to get it. */
export function messagesOf(exchange: Exchange): Buffer {
  const messages = new Messages(roomForAll(exchange))
  const close = (name: string): void => messages.begin('C').text(`S${name}`).end()
  for (const name of exchange.closing) close(name)
  if (exchange.script !== undefined) {
    messages.begin('Q').text(exchange.script).end()
    return messages.bytes
  }
  for (const { statement, values, parses, prepared } of exchange.requests) {
    const { name } = prepared
    if (parses && prepared.taken) close(name)
    // Parse, with no types given, and Describe.
    if (parses) messages.begin('P').text(name).text(statement.sql).short(0).end()
    if (parses && name) messages.begin('D').text(`S${name}`).end()
    // Bind to the unnamed portal, with results as text.
    messages.begin('B').text('').text(name).values(values).short(0).end()
    if (!name) messages.begin('D').text('P').end()
    // Execute, with no limit on the rows.
    messages.begin('E').text('').short(0).short(0).end()
  }
  messages.begin('S').end()
  return messages.bytes
}
