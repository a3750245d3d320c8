import { ConfigurationError } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { Mapping } from '../mapping/mapping.ts'
import {
  countingTest,
  decidingColumns,
  foreignKeyColumns,
  type KeyedRows,
  parentOf,
  parentsOf,
  type Reference,
  type RowImage,
  RowKeys,
  referencesFrom,
} from './parents/references.ts'
import { byKeys, columnNamed, type ParentUpdate, readSought } from './parents/statements.ts'
import { updatedColumnOf } from './timestamps.ts'

// `touch: true` on a `belongsTo` sets the parent's updated time at each write of the row, and then that of the parents
// that the parent touches:
//
//     update posts set updated_at = $1 where id = $2
//
// `parent-rows.ts` finds the rows of the write, and takes the locks.

const touchesAmong = (references: readonly Reference[]): Reference[] => references.filter(({ counter }) => !counter)

/** Whether a touched parent may touch others in turn, so that only a read can find them all. */
export const touchesGoOn = (references: readonly Reference[]): boolean =>
  touchesAmong(references).some(({ association }) => {
    const parent = parentOf(association)
    return !parent || touchesAmong(referencesFrom(parent)).length > 0
  })

/** A polymorphic association may lead to some models that have no time. Any other must have something to touch. */
export function checkTouch({ label, typeColumn }: Association, parent: Mapping): void {
  if (typeColumn || updatedColumnOf(parent) || touchesAmong(referencesFrom(parent.model)).length > 0) return
  throw new ConfigurationError(
    `${label} has touch: true, but ${parent.model.name} has no updated time. Add "updated_at" to "${parent.table.name}", or remove touch.`,
  )
}

/** The rows that a write of `rows` touches. It takes one read for each step upwards, and a cycle ends it. */
export async function touchedBy(
  references: readonly Reference[],
  rows: readonly RowImage[],
  options: { areLocked: boolean },
): Promise<RowKeys> {
  const touched = new RowKeys()
  const steps = [{ touches: touchesAmong(references), rows }]
  for (const step of steps) {
    for (const reference of step.touches) {
      for (const parents of await parentsOf(reference, step.rows.filter(countingTest(reference)))) {
        const { mapping } = parents
        checkTouch(reference.association, mapping)
        const found = touched.add(parents)
        const touches = touchesAmong(referencesFrom(mapping.model))
        if (touches.length === 0 || found.keys.length === 0) continue
        const names = new Set(touches.flatMap((each) => [...foreignKeyColumns(each), ...decidingColumns(each)]))
        const columns = [...names].map((name) => columnNamed(mapping, name))
        steps.push({
          touches,
          rows: (await readSought(mapping, byKeys(found), columns, options)).map(([, row]) => row),
        })
      }
    }
  }
  return touched
}

/** `done` are rows whose time the write itself has set. */
export function touchUpdates(touched: RowKeys, done: KeyedRows | undefined): ParentUpdate[] {
  const time = new Date()
  const seen = new RowKeys()
  if (done) seen.add(done)
  return touched.groups.flatMap((all): ParentUpdate[] => {
    const rows = seen.add(all)
    const column = updatedColumnOf(rows.mapping)
    if (!column || rows.keys.length === 0) return []
    const value: ParentUpdate['value'] = (builder) => {
      const position = builder.bind(column.codec.encode(column.codec.fit(time)))
      return { key: 'time', build: () => builder.slot(position) }
    }
    return [{ ...rows, column, value }]
  })
}
