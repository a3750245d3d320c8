import { checkOptions, InvalidArgument, MigrationError, show } from '@joinery/database'
import { versionNumber } from './sources.ts'
import { isApplied, isPending, type MigrationEntry } from './status.ts'

export type Version = string | number | bigint

/** Picks the migrations to roll back and then those to apply, each list in the order it runs. */
export type MigrationSelector = (entries: readonly MigrationEntry[]) => {
  down: readonly MigrationEntry[]
  up: readonly MigrationEntry[]
}

export function migrateSelector(options: { to?: Version; only?: Version } | undefined): MigrationSelector {
  checkOptions('migrate', options, ['to', 'only'])
  const { to, only } = options ?? {}
  refuseBoth('migrate', only, { to })
  return (entries) => {
    const isWanted = to === undefined ? () => true : upTo(to, entries)
    const candidates = only === undefined ? entries : [entryOf('migrate', only, entries)]
    return {
      down: partialFirst(candidates.filter((entry) => isApplied(entry) && !isWanted(entry)).reverse()),
      up: partialFirst(candidates.filter((entry) => isPending(entry) && isWanted(entry))),
    }
  }
}

export function rollbackSelector(
  method: 'rollback' | 'redo',
  options: { steps?: number; only?: Version } | undefined,
): MigrationSelector {
  checkOptions(method, options, ['steps', 'only'])
  const { steps = 1, only } = options ?? {}
  refuseBoth(method, only, { steps: options?.steps })
  if (!Number.isInteger(steps) || steps < 0)
    throw new InvalidArgument(`${method}'s steps is ${show(steps)}. Pass a whole number, 0 or more.`)
  return (entries) => {
    const chosen =
      only === undefined
        ? partialFirst(entries.filter(isApplied).reverse()).slice(0, steps)
        : [entryOf(method, only, entries)]
    return { down: chosen.filter(isApplied), up: method === 'redo' ? chosen.toReversed() : [] }
  }
}

/** A migration that is partly done is the one that ran last, whatever its version. */
const partialFirst = (entries: readonly MigrationEntry[]): MigrationEntry[] =>
  entries.toSorted((one, other) => Number(other.state === 'partial') - Number(one.state === 'partial'))

function refuseBoth(method: string, only: Version | undefined, other: Record<string, unknown>): void {
  const [[name, value]] = Object.entries(other)
  if (only !== undefined && value !== undefined)
    throw new InvalidArgument(`${method} has both only and ${name}, which contradict each other. Keep one.`)
}

function readVersion(subject: string, version: Version): bigint {
  const number = typeof version === 'number' && !Number.isSafeInteger(version) ? -1n : versionNumber(`${version}`)
  if (number >= 0n) return number
  throw new InvalidArgument(`${subject} is ${show(version)}. Pass a version's digits.`)
}

function entryOf(method: string, only: Version, entries: readonly MigrationEntry[]): MigrationEntry {
  const target = readVersion(`${method}'s "only"`, only)
  const entry = entries.find(({ version }) => versionNumber(version) === target)
  if (entry) return entry
  throw new MigrationError(`No migration has the version ${only}. Pass one that status lists.`)
}

function upTo(to: Version, entries: readonly MigrationEntry[]): (entry: MigrationEntry) => boolean {
  const target = readVersion(`migrate's "to"`, to)
  const isKnown = entries.some(
    (entry) => versionNumber(entry.version) === target || entry.coveredVersions?.has(`${target}`),
  )
  if (target !== 0n && !isKnown) {
    throw new MigrationError(`No migration has the version ${to}. Pass one that status lists, or 0 for none.`)
  }
  return (entry) => versionNumber(entry.version) <= target
}
