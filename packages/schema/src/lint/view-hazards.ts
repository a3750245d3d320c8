import { type Database, engineOf, runRaw, StatementInvalid } from '@joinery/database'
import { endLineComment } from '../ddl/sql-text.ts'
import { adapterFor } from '../dialects/adapters.ts'
import type { Structure } from '../structure/structure.ts'
import { advise, type Hazard, hazard, WITH_SAFETY_ASSURED } from './advice.ts'

/** Call this once the migration has run, since only the database can tell the columns of a query. */
export async function lostColumnHazards(db: Database, before: Structure, view: string): Promise<Hazard[]> {
  const { inspector, sameName } = adapterFor(db)
  const names = [view, view.replace(/^public\./, '')]
  const old = before.parts.find((part) => part.is === 'object' && /view$/.test(part.kind) && names.includes(part.name))
  const query = old?.is === 'object' ? old.command?.[2] : undefined
  if (typeof query !== 'string') return []
  const [former, current] = [await columnsOf(db, query), (await inspector.table(view))?.columns]
  const lost = former.filter((name) => current?.every((each) => !sameName(each.name, name)))
  if (lost.length === 0) return []
  return [
    hazard(
      `The view loses ${lost.join(', ')}, which breaks a running app that still selects ${lost.length > 1 ? 'them' : 'it'}.`,
      advise(`Stop reading that, and deploy. Then replace the view ${WITH_SAFETY_ASSURED}.`),
    ),
  ]
}

/** Gives none if the migration has also taken away what the query reads, which has a warning of its own. */
async function columnsOf(db: Database, query: string): Promise<readonly string[]> {
  try {
    return (await runRaw(engineOf(db), `select * from (${endLineComment(query)}) former limit 0`, [])).columns ?? []
  } catch (error) {
    if (error instanceof StatementInvalid) return []
    throw error
  }
}
