// `db.joining` on PostgreSQL. Joinery's transaction is a savepoint in the app's, on a client that the app goes on using.
import type pg from 'pg'
import { show } from '../basics/arguments.ts'
import { withDeadline } from '../basics/clock.ts'
import { InvalidArgument, TransactionError } from '../basics/errors.ts'
import {
  ALREADY_SENT,
  type BoundStatement,
  type CancelDeferred,
  type Connection,
  controlStatement,
  type JoiningHost,
  NO_PARAMETERS,
  type Result,
  type Row,
  type SessionState,
  type Statement,
} from '../driver/driver.ts'
import { Mutex } from '../driver/mutex.ts'
import { PostgresConnection, type SessionServer } from './connection.ts'
import { HeldConnection } from './held-connection.ts'
import { PreparedStatements } from './prepared-statements.ts'
import { internalRequest, internalStatement } from './request.ts'
import { FORMATS, isAcceptable, isUtc, PINNED, WATCHED } from './session-settings.ts'

const step = (statement: Statement, parameters = NO_PARAMETERS): BoundStatement => ({ statement, parameters })

const SAVEPOINT = 'savepoint joinery_joining'
const RELEASE = step(controlStatement(`release ${SAVEPOINT}`))
const ENDINGS: Record<string, BoundStatement[]> = {
  commit: [RELEASE],
  rollback: [step(controlStatement(`rollback to ${SAVEPOINT}`)), RELEASE],
}

// The server counts the rows that this transaction has written to each table, its own catalogs included.
const HAS_CHANGED_SCHEMA = `exists (select from unnest('{pg_class,pg_attribute,pg_constraint,pg_index}'::regclass[]) as id
  where pg_stat_get_xact_tuples_inserted(id) + pg_stat_get_xact_tuples_updated(id) + pg_stat_get_xact_tuples_deleted(id) > 0)`
const JOIN_SQL = `${SAVEPOINT}; select current_database(), ${HAS_CHANGED_SCHEMA}, ${[...PINNED, ...WATCHED].map((name) => `current_setting('${name}')`)}`
const DESCRIBE_POOL = internalStatement("select current_database(), current_setting('timezone')")
const SET_LOCAL: Statement = {
  sql: 'select set_config(name, value, true) from unnest($1::text[], $2::text[]) as settings (name, value)',
  kind: 'read',
  silent: true,
}

const REFUSALS: Record<string, string> = {
  '25P01': 'is not in a transaction. Run BEGIN on it first, or use db.transaction',
  '25P02': 'is in a transaction that has failed. Roll that back first',
}
const ENDED =
  "The app's transaction ended while db.joining was running, so the rest of its work was not run. Await db.joining " +
  'before COMMIT or ROLLBACK.'

/** What the calls of `db.joining` on one client share. */
interface Turns {
  readonly mutex: Mutex
  readonly statements: PreparedStatements
  /** How often a call has found the app's transaction ended. The client may then be serving another request. */
  endings: number
}

const turnsOfClients = new WeakMap<object, Turns>()
const poolFacts = new WeakMap<JoiningHost, Row>()
const servers = new WeakMap<JoiningHost, SessionServer>()

async function describePool(host: JoiningHost): Promise<Row> {
  const facts = poolFacts.get(host) ?? (await host.execute(DESCRIBE_POOL, NO_PARAMETERS)).rows[0]
  poolFacts.set(host, facts)
  return facts
}

function checkClient(given: unknown): pg.Client {
  const client = given as Partial<pg.Client & pg.Pool & { processID: number | null; pipeline: boolean }> | undefined
  let problem: string | undefined
  if (typeof client?.query !== 'function') problem = typeof given === 'string' ? 'text' : show(given)
  else if (typeof client.totalCount === 'number') problem = 'a pool'
  else if (typeof client.connection?.stream?.write !== 'function') problem = 'a client of another driver'
  else if (client.processID === null) problem = 'a client that has not connected'
  else if (client.pipeline) problem = 'a client in pipeline mode'
  else return client as pg.Client
  throw new InvalidArgument(
    `db.joining got ${problem}. Pass the pg client that ran BEGIN, such as the result of \`await pool.connect()\`.`,
  )
}

/** Takes the app's client for one call of `db.joining`. Calls on one client take turns, as savepoints must. */
export async function joinTransaction(given: unknown, host: JoiningHost): Promise<Connection> {
  const client = checkClient(given)
  const ms = host.settings.waitTimeoutMs
  const error = (): Error =>
    new TransactionError(`Waited ${ms} ms for another db.joining on the same client to finish. Await that call first.`)
  const turns = turnsOfClients.get(client) ?? {
    mutex: new Mutex({ ms, error }),
    statements: new PreparedStatements(),
    endings: 0,
  }
  turnsOfClients.set(client, turns)
  const { endings } = turns
  await turns.mutex.lock()
  const joined = new JoinedConnection(client, host, turns)
  try {
    if (turns.endings !== endings) throw new TransactionError(ENDED)
    await joined.begin()
    return joined
  } catch (error) {
    joined.release()
    throw error
  }
}

class JoinedConnection implements Connection {
  readonly joined: { readonly client: object; hasChangedSchema: boolean }
  readonly #connection: PostgresConnection
  readonly #held: HeldConnection
  readonly #host: JoiningHost
  readonly #turns: Turns
  /** Where the app's settings do not suit Joinery: the statements that change them, and that put them back. */
  #settings: [apply: BoundStatement, restore: BoundStatement] | undefined
  #ended: TransactionError | undefined
  #hasBegun = false

  constructor(client: pg.Client, host: JoiningHost, turns: Turns) {
    this.joined = { client, hasChangedSchema: false }
    this.#host = host
    this.#turns = turns
    const transactionEnded = (): void => {
      turns.endings++
      this.#end(ENDED)
    }
    const borrowed = { client, statements: turns.statements, transactionEnded }
    // The app's search path need not be the pool's, so it never counts as the default one.
    const server = servers.get(host) ?? { host, target: { queryTimeoutMs: 0 }, defaultSearchPath: '' }
    servers.set(host, server)
    this.#connection = new PostgresConnection(client.constructor as typeof pg.Client, {}, server, borrowed)
    const owner = { pipelines: true, replaceDead: () => undefined, discard() {}, checkIn() {} }
    this.#held = new HeldConnection(this.#connection, owner)
  }

  /** True even after the app has ended its transaction, so that the next statement gets the error that says so. */
  readonly inTransaction = true

  get busy(): boolean {
    return this.#held.busy
  }

  get state(): SessionState {
    return this.#connection.state
  }

  /** Makes the savepoint, and compares the session with those of Joinery's own pool. */
  async begin(): Promise<void> {
    const { channel } = this.#connection
    const ms = this.#host.settings.waitTimeoutMs
    const { error, current } = await withDeadline(channel.send([internalRequest(JOIN_SQL)], JOIN_SQL), ms, () => {
      throw new TransactionError(
        `db.joining waited ${ms} ms for its client, which is busy with a query of the app's. Await that query, or close ` +
          'its cursor or stream, first.',
      )
    })
    if (channel.lost || error) {
      if (channel.status === 'I') this.#turns.endings++
      const problem = REFUSALS[error?.code ?? ''] ?? `cannot be used: ${(channel.lost ?? error)?.message}. Pass another`
      throw new TransactionError(`The client that db.joining got ${problem}.`, { cause: channel.lost ?? error })
    }
    try {
      const [row] = (current.result as Result).rows
      const [database, zone] = this.#isLikePool ? [row[0], 'UTC'] : await describePool(this.#host)
      this.#adaptTo(row, `${database}`, `${zone}`)
    } catch (error) {
      await this.batch([RELEASE])
      throw error
    }
  }

  /**
   * Whether the pool's database and time zone are known without asking it. Behind a pooler, the app's transactions may hold
   * every session, and the answer would never come.
   */
  get #isLikePool(): boolean {
    const { host, port, database } = this.#connection.channel.wire.client
    return this.#host.location === `${host}:${port}/${database}` && !this.#host.settings.login.onConnect
  }

  /** Takes the row that `JOIN_SQL` has read. `database` and `zone` are the pool's. */
  #adaptTo([name, hasChangedSchema, ...values]: Row, database: string, zone: string): void {
    if (name !== database) {
      throw new InvalidArgument(
        `db.joining got a client of the database "${name}", but this Database is "${database}". Connect both to the same one.`,
      )
    }
    this.joined.hasChangedSchema = hasChangedSchema === true
    this.#connection.updateState(values.slice(PINNED.length))
    const found = (setting: string): string => `${values[PINNED.indexOf(setting)]}`
    const suits = (setting: string): boolean =>
      setting === 'timezone' && !isUtc(zone) ? found(setting) === zone : isAcceptable(setting, found(setting))
    const others = PINNED.filter((setting) => !suits(setting))
    if (others.length === 0) return
    const wanted = others.map((setting) => FORMATS[setting] ?? zone)
    this.#settings = [step(SET_LOCAL, [others, wanted]), step(SET_LOCAL, [others, others.map(found)])]
  }

  /** Nothing waits for the next statement, since a query of the app's may come first. */
  async defer(statement: Statement): Promise<CancelDeferred> {
    // The first one is the BEGIN, for which the savepoint stands.
    if (this.#hasBegun) await this.execute(statement, NO_PARAMETERS)
    this.#hasBegun = true
    return ALREADY_SENT
  }

  async execute(statement: Statement, parameters: readonly unknown[]): Promise<Result> {
    const steps = statement.control && ENDINGS[statement.sql]
    return (await this.batch(steps || [{ statement, parameters }]))[0]
  }

  async batch(steps: readonly BoundStatement[]): Promise<Result[]> {
    try {
      if (!this.#settings || steps.every(({ statement }) => statement.control)) return await this.#held.batch(steps)
      // The app's own queries must see its own settings. After a failure, the rollback puts them back.
      const [apply, restore] = this.#settings
      if (!steps.some(({ statement }) => statement.kind === 'other'))
        return (await this.#held.batch([apply, ...steps, restore])).slice(1, -1)
      // This may be a script, and nothing can follow one in its round trip.
      const [results] = await Promise.all([this.#held.batch([apply, ...steps]), this.#held.batch([restore])])
      return results.slice(1)
    } catch (error) {
      throw this.#ended ?? error
    }
  }

  release(): void {
    this.#end('This work began inside db.joining, which has ended, so it was not run. Await it there.')
  }

  #end(message: string): void {
    if (this.#ended) return
    this.#ended = new TransactionError(message)
    this.#connection.channel.wire.revoke(this.#ended)
    this.#turns.mutex.unlock()
  }
}
