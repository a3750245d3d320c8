import { TransactionError } from '../basics/errors.ts'
import type { Session } from './session.ts'

interface OpenSandbox {
  readonly session: Session
  /** None if the sandbox takes in the whole database. */
  readonly schema: string | undefined
  rollback(): Promise<void>
}

/** The sandboxes that `beginSandbox` has opened on a database or on its schemas. */
export class Sandboxes {
  /** Innermost first. */
  #open: OpenSandbox[] = []

  /** The session that takes the work of a schema, or of the database itself, which has no transaction of its own. */
  sessionFor(schema: string | undefined): Session | undefined {
    if (this.#open.length === 0) return undefined
    return this.#open.find((open) => open.schema === undefined || open.schema === schema)?.session
  }

  /** Returns the function that rolls the new sandbox back. */
  async open(
    schema: string | undefined,
    begin: () => Promise<Omit<OpenSandbox, 'schema'>>,
  ): Promise<() => Promise<void>> {
    // The inner sandbox would be a savepoint, which undoes the work of every schema or of none.
    if (this.#open.some((open) => (open.schema === undefined) !== (schema === undefined))) {
      throw new TransactionError(
        'The sandbox of a whole database and that of one of its schemas cannot be open together. Roll the first one back.',
      )
    }
    const { session, rollback } = await begin()
    this.#open.unshift({ session, rollback, schema })
    return () => {
      this.#open = this.#open.filter((open) => !open.session.isWithin(session))
      return rollback()
    }
  }

  /** Refuses a statement for a schema that has a sandbox, if `session` would commit it, or is another schema's sandbox. */
  checkReaches(schema: string, session: Session | undefined): void {
    if (!this.#open.some((open) => open.schema === schema)) return
    const isOfAnother = this.#open.some((open) => open.schema !== schema && session?.isWithin(open.session))
    if (session?.nearestSandbox && !isOfAnother) return
    throw new TransactionError(
      `This query was not run, because the surrounding transaction began outside the sandbox of the schema "${schema}". ` +
        'Begin the transaction on that schema, or the sandbox on the whole database.',
    )
  }

  async rollbackAll(): Promise<void> {
    for (const sandbox of this.#open.splice(0)) await sandbox.rollback()
  }
}
