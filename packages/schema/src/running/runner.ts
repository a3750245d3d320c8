import { AsyncLocalStorage } from 'node:async_hooks'
import { ConfigurationError, type Database, engineOf, redirected, TransactionError } from '@joinery/database'
import type { Command } from '../commands/command.ts'
import { checkCommand, isBulk, stepsOf } from '../commands/read-command.ts'
import type { Step } from '../commands/steps.ts'
import type { Adapter, DdlExecutor, LockWait, SavedSettings } from '../ddl/adapter.ts'
import { adapterFor } from '../dialects/adapters.ts'
import type { Schema } from '../vocabulary/forward.ts'
import type { SqlText } from '../vocabulary/options.ts'
import { groupInBulk } from './bulk.ts'
import { runStep } from './run-step.ts'
import { SerialQueue } from './serial-queue.ts'

/** Wraps the running of each command, those inside blocks included. */
export type CommandWatcher = (command: Command, run: () => Promise<void>) => Promise<void>

interface RunnerOptions {
  readonly onWait?: (wait: LockWait) => void
  /** Picks which of a command's steps are run. */
  readonly selectSteps?: StepSelector | undefined
}

export type StepSelector = (steps: readonly Step[]) => Promise<readonly Step[]>

type Block = (schema: Schema) => unknown

/** The inside of a `Schema`: it runs commands and inspections in the order they were called. */
export class Runner {
  readonly #db: Database
  readonly #adapter: Adapter
  readonly #watch: CommandWatcher
  readonly #selectSteps: StepSelector | undefined
  readonly #queue = new SerialQueue({ supervised: false })
  /** Each block has its own queue, or its commands would wait behind the block itself. */
  readonly #blockQueue = new AsyncLocalStorage<SerialQueue>()
  readonly #openQueues = new Set<SerialQueue>()
  #settings: SavedSettings | undefined

  constructor(db: Database, watch: CommandWatcher = (_, run) => run(), { onWait, selectSteps }: RunnerOptions = {}) {
    this.#db = db
    this.#adapter = adapterFor(db, onWait)
    this.#watch = watch
    this.#selectSteps = selectSteps
  }

  get executor(): DdlExecutor {
    return this.#adapter.executor
  }

  /** Saves the connection's settings. The returned function undoes any SET that later commands run. */
  async saveSettings(): Promise<() => Promise<void>> {
    this.#settings = await this.executor.saveSettings()
    return this.#settings.restore
  }

  run(command: Command, schema: Schema): Promise<void> {
    return this.#enqueue(() => this.#watch(command, () => this.#perform(command, schema)))
  }

  inspect<T>(read: (adapter: Adapter) => Promise<T>): Promise<T> {
    // A held connection is always the primary's, so an inspection never reads a replica.
    return this.#enqueue(() => engineOf(this.#db).withConnection(() => read(this.#adapter)))
  }

  /** Runs a user's code, and then waits for the commands that it did not await. */
  async runBlock(fn: () => unknown): Promise<void> {
    const queue = new SerialQueue({ supervised: true })
    this.#openQueues.add(queue)
    try {
      await this.#blockQueue.run(queue, async () => await fn())
    } finally {
      await queue.drain().finally(() => {
        this.#openQueues.delete(queue)
        // On Node 20, a store in use slows every promise in the process.
        if (this.#openQueues.size === 0) this.#blockQueue.disable()
      })
    }
  }

  #enqueue<T>(task: () => Promise<T>): Promise<T> {
    if (redirected(engineOf(this.#db)) !== engineOf(this.#db)) {
      const message =
        "In a tenant's migration, a Schema cannot be on the app's database. Use the one that the migration is given."
      return Promise.reject(new ConfigurationError(message))
    }
    const queue = this.#blockQueue.getStore()
    return (queue && this.#openQueues.has(queue) ? queue : this.#queue).run(task)
  }

  async #perform(command: Command, schema: Schema): Promise<void> {
    checkCommand(command)
    const [first] = command.args
    switch (command.name) {
      case 'transaction':
        return this.executor.transaction(() => this.runBlock(() => (first as Block)(schema)))
      case 'executeBlock':
        return this.#runCode((first as { up?: Block } | undefined)?.up, schema)
      case 'execute':
        return this.#execute(first as SqlText)
      default:
        return this.#runSteps(command)
    }
  }

  async #runCode(code: Block | undefined, schema: Schema): Promise<void> {
    const run = (): Promise<void> => this.runBlock(() => code?.(schema))
    await (code && this.executor.journal ? this.executor.journal.code(code, run) : run())
  }

  async #runSteps(command: Command): Promise<void> {
    const adapter = this.#adapter
    const { journal } = this.executor
    const runTogether = (steps: readonly Step[]): Promise<void> => {
      const runEach = async (): Promise<void> => {
        for (const step of steps) await runStep(adapter, step)
      }
      const run = (onGathered?: () => void): Promise<void> =>
        steps.length > 1 ? adapter.inOneStatement(() => runEach().then(onGathered)) : runEach()
      return journal ? journal.step(command, steps, run) : run()
    }
    const all = this.#selectSteps ? await this.#selectSteps(stepsOf(command)) : stepsOf(command)
    await adapter.checkSteps(all)
    await this.executor.atomically(all, async (steps) => {
      for (const group of isBulk(command) ? groupInBulk(steps) : steps.map((step) => [step])) await runTogether(group)
    })
  }

  async #execute(sql: SqlText): Promise<void> {
    await this.#settings?.include(typeof sql === 'string' ? sql : sql.compile(this.#db.kysely).sql)
    await this.executor.execute(sql)
    const engine = engineOf(this.#db)
    if (!engine.inTransaction && engine.session?.connectionInTransaction) {
      throw new TransactionError('The SQL began a transaction and did not commit it. End it with COMMIT.')
    }
  }
}
