import { type Database, StatementInvalid } from '@joinery/database'
import { silentQuery } from '../ddl/silent-query.ts'
import { showCreateTable } from './show-create.ts'
import type { Target } from './statement-effect.ts'

/** The CREATE statement of each of a statement's targets, or null where there is none to show. */
export type Snapshot = readonly (string | null)[]

// The errors for a name that is missing, malformed or of another kind, for a view that no longer works, and for an
// object that the user may not see. The statement itself will say what is wrong.
const NOTHING_TO_SHOW = /^(1044|1049|1059|1064|1102|1103|1142|1146|1300|1305|1347|1356|1360|1539|4089)$/

export async function takeSnapshot(db: Database, targets: readonly Target[]): Promise<Snapshot> {
  const texts: (string | null)[] = []
  for (const target of targets) {
    try {
      // RENAME TABLE also takes a view.
      texts.push(
        (target.kind === 'table' && (await showCreateTable(db, target.name))) || (await showCreate(db, target)),
      )
    } catch (error) {
      if (!(error instanceof StatementInvalid && NOTHING_TO_SHOW.test(`${error.code}`))) throw error
      texts.push(null)
    }
  }
  return texts
}

async function showCreate(db: Database, { kind, name }: Target): Promise<string> {
  const [row] = await silentQuery<Record<string, string | null>>(db, `show create ${kind} ${name}`)
  return Object.entries(row).find(([label]) => /^(Create |SQL Original)/.test(label))?.[1] ?? ''
}

export const isSameSnapshot = (one: Snapshot, other: Snapshot): boolean => one.every((text, at) => text === other[at])
