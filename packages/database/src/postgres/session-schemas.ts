import type { Channel } from './channel.ts'
import type { Exchange } from './exchange.ts'
import { isControl, PathRequest, type Request, withSchemaPaths } from './request.ts'
import { ENTER_FOR_COMMIT, ENTER_FOR_SESSION, LEAVE_FOR_SESSION, scriptInSchema } from './schema-path.ts'

/**
 * Sends one session's statements under the schemas of `db.withSchema`, and sees that no schema outlasts them. The SQL for
 * that is in schema-path.ts.
 */
export class SessionSchemas {
  /** The present transaction has had a statement with a schema. Outside a transaction, this is about one round trip. */
  areUsed = false
  readonly #channel: Channel
  /** The schemas in which the open transaction may have written. */
  readonly #written = new Set<string>()
  /** The schema that leads the session's own search path, for a statement that may commit. */
  #forSession: string | undefined
  /** The session's search path and role from before the present transaction. */
  #pathBefore = ''
  #hasChangedPath = false

  constructor(channel: Channel) {
    this.#channel = channel
  }

  /** Joinery's own entry is still on the session's search path. */
  get isEntered(): boolean {
    return this.#forSession !== undefined
  }

  /** The session has no search path or role that a schema's SQL has chosen, and so may serve another tenant. */
  get leftNothing(): boolean {
    return !this.isEntered && !this.#hasChangedPath
  }

  /** Call this before each round trip of the user's, with the session's search path. */
  beforeRun(requests: readonly Request[], path: string): void {
    if (this.#channel.status === 'I') {
      if (this.areUsed) this.#written.clear()
      this.areUsed = false
      this.#pathBefore = path
    }
    for (const { statement } of requests) this.areUsed ||= statement.schema !== undefined
  }

  /** A setting may show only at the commit, when the local ones that hid it have ended. */
  afterRun(path: string): void {
    if (this.areUsed && this.#channel.status === 'I' && path !== this.#pathBefore) this.#hasChangedPath = true
  }

  /** `send` gets the requests with their schemas' paths around them, or for a script its new text. */
  async send(
    requests: readonly Request[],
    { autocommit, ownsSession }: { autocommit: boolean; ownsSession: boolean },
    send: (requests: readonly Request[], script?: string) => Promise<Exchange>,
  ): Promise<Exchange> {
    const last = requests[requests.length - 1]
    if (last.schema !== undefined && last.schemaUse !== 'local' && autocommit && requests.length === 1 && ownsSession) {
      const entering = await this.#channel.send([new PathRequest(ENTER_FOR_SESSION, last.schema)])
      if (entering.error) return entering
      this.#forSession = last.schema
      return send(requests)
    }
    // A user's SELECT may call a function that writes.
    for (const { schema, statement } of requests)
      if (schema !== undefined && (statement.kind !== 'read' || statement.raw)) this.#written.add(schema)
    if (last.isScript) {
      if (last.schema === undefined) return send(requests)
      const exchange = await send(requests, scriptInSchema(last.statement.sql, last.schema))
      last.result = exchange.resultBeforeLast
      return exchange
    }
    const withPaths = withSchemaPaths(requests, { endsTransaction: autocommit })
    // Deferred triggers run at the commit. After writes in several schemas, no one path is right for all of them.
    if (isControl(last, 'commit') && this.#written.size === 1 && this.#channel.status === 'T')
      withPaths.splice(-1, 0, new PathRequest(ENTER_FOR_COMMIT, [...this.#written][0]))
    return send(withPaths)
  }

  /** A session that may still have a schema on its path must never run another statement. */
  async leave(): Promise<void> {
    const { error } = await this.#channel.send([new PathRequest(LEAVE_FOR_SESSION, this.#forSession as string)])
    this.#forSession = undefined
    if (error) this.#channel.wire.destroy(error)
  }
}
