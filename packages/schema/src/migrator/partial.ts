import { type Database, MigrationError } from '@joinery/database'
import { adapterFor } from '../dialects/adapters.ts'
import type { MigrationResult, Progress } from './apply.ts'
import { reasonOf } from './failure.ts'
import { History, normalizeVersion } from './history.ts'
import type { Direction } from './plan.ts'
import { labelOf } from './sources.ts'
import type { MigrationEntry } from './status.ts'

/** A migration that is partly done, and the way that it was going. */
type PartialEntry = MigrationEntry & { readonly direction: Direction }

export interface Selection {
  readonly down: readonly MigrationEntry[]
  readonly up: readonly MigrationEntry[]
  readonly partial: PartialEntry | undefined
}

const subjectOf = (partial: PartialEntry): string =>
  `${partial.direction === 'up' ? 'migration' : 'rollback of'} ${partial.source ? labelOf(partial) : partial.version}`

/**
 * Refuses to run anything before a migration that is partly done. Run the same way again, that migration goes on by
 * itself. Run the other way, it has only part of its steps to undo, so it is set aside for the journal to take back.
 */
export function setAsidePartial({ down, up, partial }: Selection): Omit<Selection, 'partial'> & {
  toTakeBack?: PartialEntry
} {
  if (!partial) return { down, up }
  const [first, direction] = down.length > 0 ? [down[0], 'down'] : [up.at(0), 'up']
  const isNext = first?.version === partial.version
  if (isNext && direction !== partial.direction)
    return { down: down.slice(1), up: direction === 'up' ? up.slice(1) : up, toTakeBack: partial }
  if (isNext && partial.source) return { down, up }
  const [finish, abandon] = partial.direction === 'up' ? ['migrate', 'roll back'] : ['roll back', 'migrate']
  throw new MigrationError(
    `The ${subjectOf(partial)} is partly done, and must be dealt with first. To finish it, ` +
      `${partial.source ? '' : 'restore its file and '}${finish}; to take it back, ${abandon}. Nothing was changed.`,
  )
}

/** Refuses to take for the result of its migrations a schema that is somewhere between two of them. */
export async function refusePartial(db: Database, migrationsTable: string | undefined): Promise<void> {
  const partial = await new History(db, migrationsTable).partial()
  if (!partial) return
  const [subject, command] = partial.direction === 'up' ? ['migration', 'migrate'] : ['rollback of', 'rollback']
  throw new MigrationError(
    `The ${subject} ${partial.version} is partly done, so the schema is not that of any version. Unless it is ` +
      `running now, finish it with \`joinery ${command}\`.`,
  )
}

/** Undoes the steps that a migration or a rollback had done when it stopped, if that loses nothing. */
export async function takeBackPartial(
  db: Database,
  partial: PartialEntry,
  { history, report }: { history: History; report: (progress: Progress) => void },
): Promise<MigrationResult> {
  const { version, name, source } = partial
  const direction = partial.direction === 'up' ? 'down' : 'up'
  const start = performance.now()
  if (source) report({ type: 'migrationStart', source, direction })
  const { executor } = adapterFor(db, (wait) => report({ type: 'waiting', ...wait }))
  const key = { version: normalizeVersion(version), direction: partial.direction }
  const journal = await executor.journal?.open(history.table, key)
  try {
    await journal?.takeBack()
  } catch (cause) {
    const remains = journal?.describeRemains({ inTransaction: true })
    throw new MigrationError(`Cannot take back the ${subjectOf(partial)}: ${reasonOf(cause)} ${remains}`, { cause })
  } finally {
    await journal?.close()
  }
  const durationMs = performance.now() - start
  if (source) report({ type: 'migrationEnd', source, direction, durationMs })
  return { version, name, direction, durationMs }
}
