import { AsyncLocalStorage } from 'node:async_hooks'
import { type Database, engineOf, TransactionError } from '@joinery/database'
import type { Adapter } from '../adapter.ts'
import { adapterFor } from '../adapters.ts'
import type { Command } from '../commands/command.ts'
import { checkCommand, stepsOf } from '../commands/read-command.ts'
import type { SqlText } from '../options.ts'
import type { Schema } from '../schema.ts'
import { Lane } from './lane.ts'
import { runStep } from './run-step.ts'

/** Wraps the running of each command, those inside blocks included. */
export type CommandWatcher = (command: Command, run: () => Promise<void>) => Promise<void>

type Block = (schema: Schema) => unknown

/** The inside of a `Schema`: it runs commands and inspections in the order they were called. */
export class Runner {
  readonly #db: Database
  readonly #adapter: Adapter
  readonly #watch: CommandWatcher
  readonly #lane = new Lane({ supervised: false })
  /** A block has a lane of its own, or its commands would wait behind the block itself. */
  readonly #blockLane = new AsyncLocalStorage<Lane>()
  readonly #openLanes = new Set<Lane>()

  constructor(db: Database, watch: CommandWatcher = (_, run) => run()) {
    this.#db = db
    this.#adapter = adapterFor(db)
    this.#watch = watch
  }

  run(command: Command, schema: Schema): Promise<void> {
    return this.#enqueue(() => this.#watch(command, () => this.#perform(command, schema)))
  }

  inspect<T>(read: (adapter: Adapter) => Promise<T>): Promise<T> {
    // On a held connection, which is never a replica's.
    return this.#enqueue(() => engineOf(this.#db).withConnection(() => read(this.#adapter)))
  }

  /** Runs a user's code, and then waits for the commands that it did not await. */
  async block(fn: () => unknown): Promise<void> {
    const lane = new Lane({ supervised: true })
    this.#openLanes.add(lane)
    try {
      await this.#blockLane.run(lane, async () => await fn())
    } finally {
      await lane.finish().finally(() => {
        this.#openLanes.delete(lane)
        // On Node 20, a store in use slows every promise in the process.
        if (this.#openLanes.size === 0) this.#blockLane.disable()
      })
    }
  }

  #enqueue<T>(task: () => Promise<T>): Promise<T> {
    const lane = this.#blockLane.getStore()
    return (lane && this.#openLanes.has(lane) ? lane : this.#lane).run(task)
  }

  async #perform(command: Command, schema: Schema): Promise<void> {
    checkCommand(command)
    const [first] = command.args
    switch (command.name) {
      case 'transaction':
        return this.#adapter.transaction(() => this.block(() => (first as Block)(schema)))
      case 'executeBlock':
        return this.block(() => (first as { up?: Block } | undefined)?.up?.(schema))
      case 'execute':
        return this.#execute(first as SqlText)
      default: {
        const steps = stepsOf(command)
        return this.#adapter.atomically(steps, async () => {
          for (const step of steps) if (step.kind !== 'execute') await runStep(this.#adapter, step)
        })
      }
    }
  }

  // Not in a transaction of its own, because some statements refuse to run in one.
  async #execute(sql: SqlText): Promise<void> {
    await this.#db.query(sql)
    const engine = engineOf(this.#db)
    if (!engine.inTransaction && engine.session?.connectionInTransaction) {
      throw new TransactionError('The SQL began a transaction and did not commit it. End it with COMMIT.')
    }
  }
}
