import { connect, type Socket } from 'node:net'
import type mysql2 from 'mysql2'
import { withDeadline } from '../basics/clock.ts'
import type { Row } from '../driver/driver.ts'
import type { Driver } from './driver.ts'
import { endsSession, type MysqlError } from './errors.ts'

export interface ResultColumn {
  readonly name: string
  /** One of `TYPE`, or another of the protocol's numbers. */
  readonly type: number
}

/** What the server said to one statement. Of a script or a procedure, this has the last rows. */
export interface Answer {
  rows: Row[]
  columns: ResultColumn[] | undefined
  /** Set for a statement that gives no rows. */
  header: mysql2.ResultSetHeader | undefined
  error: MysqlError | undefined
  /** The number of warnings that came with the rows. */
  warnings: number
}

/** The parts of mysql2's connection that its types leave out. */
interface Client extends mysql2.Connection {
  readonly serverStatus: number
  handlePacket(packet?: { isEOF(): boolean; eofWarningCount(): number }): void
}

const IN_TRANSACTION = 1

/** The protocol's numbers for the types of a result's columns. */
export const TYPE = {
  float: 4,
  timestamp: 7,
  bigint: 8,
  date: 10,
  time: 11,
  datetime: 12,
  bit: 16,
  vector: 242,
  json: 245,
  blob: 252,
  geometry: 255,
}

/** Describes a column, and changes the field from which mysql2 is about to build its parser of rows. */
function takeField(field: mysql2.FieldPacket): ResultColumn {
  const column = { name: field.name, type: field.extendedFormat === 'json' ? TYPE.json : (field.columnType as number) }
  // mysql2 would turn these into points and arrays, which lose their SRID and cannot be written back.
  if (column.type === TYPE.geometry || column.type === TYPE.vector) field.columnType = TYPE.blob
  // It closes the connection over a name such as `__proto__`, even where rows are arrays.
  field.name = ''
  return column
}

/** One mysql2 connection and its socket. It runs one statement at a time. */
export class Wire {
  /** Why the connection is unusable, once it is. */
  lost: MysqlError | undefined
  readonly #client: Client
  readonly #socket: Socket
  readonly #closed: Promise<unknown>
  #answer: Answer | undefined
  #finish: (() => void) | undefined

  /** `address` is where to connect, if not to the host in `config`. */
  constructor(driver: Driver, config: mysql2.ConnectionOptions, address = config.host) {
    const socket = config.socketPath ? connect(config.socketPath) : connect(config.port as number, address)
    // mysql2 gives TLS no host name for an IP address. The certificate is then checked against this property, and
    // without it against "localhost".
    Object.assign(socket, { _host: config.host }).setNoDelay(true).setKeepAlive(true, 30_000)
    this.#socket = socket
    this.#closed = new Promise((resolve) => socket.once('close', resolve))
    this.#client = driver.createConnection({ ...config, stream: socket }) as Client
    this.#client.on('error', (error) => this.destroy(error))
    this.#client.on('end', () => this.destroy(new Error('the server closed it')))
    socket.on('close', () => this.destroy(new Error('the server closed it')))
    this.#countWarnings()
  }

  /** As of the last statement that succeeded: an error does not tell. */
  get inTransaction(): boolean {
    return (this.#client.serverStatus & IN_TRANSACTION) !== 0
  }

  get isRunning(): boolean {
    return this.#finish !== undefined
  }

  /** The server's IP address, since its host name may resolve to another server by now. A Unix socket has none. */
  get address(): string | undefined {
    return this.#socket.remoteAddress
  }

  logIn(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#finish = () => {
        this.#finish = undefined
        if (this.lost) reject(this.lost)
        else resolve()
      }
      this.#client.once('connect', this.#finish)
    })
  }

  /**
   * Sends SQL as text, or with `values` as a prepared statement. It never rejects. mysql2's events are used and not its
   * callbacks, which wait for a `process.nextTick` that Jest's fake timers stop.
   */
  send(sql: string, values?: unknown[]): Promise<Answer> {
    const answer: Answer = { rows: [], columns: undefined, header: undefined, error: this.lost, warnings: 0 }
    if (this.lost) return Promise.resolve(answer)
    return new Promise((resolve) => {
      const finish = (): void => {
        if (this.#finish !== finish) return
        this.#finish = this.#answer = undefined
        if (answer.error && endsSession(answer.error)) this.destroy(answer.error)
        resolve(answer)
      }
      this.#answer = answer
      this.#finish = finish
      const command = values ? this.#client.execute(sql, values as never) : this.#client.query(sql)
      command.on('fields', (fields: mysql2.FieldPacket[] | undefined) => {
        if (!fields) return
        answer.columns = fields.map(takeField)
        answer.rows = []
      })
      command.on('result', (result: unknown) => {
        if (Array.isArray(result)) answer.rows.push(result)
        else answer.header = result as mysql2.ResultSetHeader
      })
      command.on('error', (error) => {
        // mysql2 adds the statement's text, which may have the values written into it, and errors get logged.
        Reflect.deleteProperty(error, 'sql')
        answer.error ??= error
      })
      command.on('end', finish)
    })
  }

  /** Lends mysql2's promise connection to a user's code, which expects each row as an object. */
  async lend(work: (connection: object) => Promise<void>): Promise<void> {
    this.#client.config.rowsAsArray = false
    await work(this.#client.promise())
    this.#client.config.rowsAsArray = true
  }

  /** Closes a statement that `send` has prepared. */
  unprepare(sql: string): void {
    if (!this.lost) this.#client.unprepare(sql)
  }

  keepProcessAlive(keep: boolean): void {
    if (keep) this.#socket.ref()
    else this.#socket.unref()
  }

  destroy(reason: MysqlError): void {
    this.lost ??= reason
    this.#socket.destroy()
    if (this.#answer) this.#answer.error ??= this.lost
    this.#finish?.()
  }

  /** Says goodbye, so that the server logs no aborted connection, and waits for it to hang up. */
  async close(timeoutMs: number): Promise<void> {
    this.#socket.ref()
    if (!this.lost) this.#client.end()
    this.lost ??= new Error('it was closed')
    await withDeadline(this.#closed, timeoutMs, () => {})
    this.#socket.destroy()
  }

  // The server reports an aggregate that it has cut short only as a warning, and mysql2 drops the number of warnings
  // that follows a result's rows.
  #countWarnings(): void {
    const handlePacket = this.#client.handlePacket.bind(this.#client)
    this.#client.handlePacket = (packet) => {
      if (this.#answer && packet?.isEOF()) this.#answer.warnings = packet.eofWarningCount()
      handlePacket(packet)
    }
  }
}
