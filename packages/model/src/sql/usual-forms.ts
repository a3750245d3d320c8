import { andThen } from '@joinery/database'
import { sql } from 'kysely'
import { Unread } from '../mapping/schema-view.ts'
import type { Column } from '../mapping/table.ts'
import type { Planner } from './planner.ts'

/**
 * Whether a read may take every value of a column to be in its usual form. Converting them would keep an index from
 * giving the order, so an indexed column is looked through once. An unusual value that is read later changes the answer.
 */
export function isKnownUsual(planner: Planner, column: Column): boolean {
  const { table, info } = column
  const { forms } = info
  if (!forms) return false
  if (forms.mixed || planner.strict || !table?.indexes.some((index) => index.includes(info.name))) return false
  if (forms.mixed === false) return true
  const unusual = planner.dialect.isUnusual?.(sql.id(info.name), column)
  if (!unusual) return false
  const { engine, db } = planner.view
  const scan = sql`select 1 from ${sql.id(table.name)} where ${unusual} limit 1`.compile(db.kysely).sql
  throw new Unread(() => {
    const era = forms.isWatched ? engine.checkEra() : undefined
    return andThen(engine.execute({ sql: scan, kind: 'read', silent: true }, []), ({ rows }) => {
      forms.mixed ??= rows.length > 0
      if (!forms.mixed) forms.usualIn = era
    })
  })
}

/**
 * Whether that look still holds for certain, since only models have written after it. A condition may then compare the
 * column as it is. Otherwise a range of times reads up to two days more of the index, for rows that have a zone.
 */
export function isStillUsual(planner: Planner, { info: { forms } }: Column): boolean {
  if (planner.era === undefined || forms?.usualIn !== planner.era || forms.mixed) return false
  planner.needsEra = true
  return true
}
