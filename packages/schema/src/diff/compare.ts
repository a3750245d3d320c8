import { differences } from '../structure/differences.ts'
import type { StoredObject, Structure, TableStructure } from '../structure/structure.ts'

const EMPTY_TABLE: TableStructure = {
  is: 'table',
  name: '',
  info: { name: '', columns: [], primaryKey: [], uniqueKeys: [] },
  comment: undefined,
  primaryKey: [],
  options: undefined,
  columns: [],
  indexes: [],
  foreignKeys: [],
  checks: [],
  uniques: [],
  exclusions: [],
  clauses: [],
  statement: undefined,
}

/** An object, or some members of a table, such as `{ indexes: [index] }`. */
type Piece = StoredObject | Partial<TableStructure>

export type IsSame = (one: Piece, other: Piece) => boolean

/** Compares pieces of a schema by the rules of `differences`, so that a generated migration and `check` always agree. */
export function comparerFor(structure: Structure): IsSame {
  const alone = (piece: Piece): Structure => ({
    ...structure,
    parts: [piece.is === 'object' ? piece : { ...EMPTY_TABLE, ...piece }],
    omissions: [],
  })
  return (one, other) => differences(alone(one), alone(other)).length === 0
}

/** Pairs old items with new ones. Each test is tried in turn, on the items that the earlier ones left. */
export function pairUp<Item>(
  old: readonly Item[],
  wanted: readonly Item[],
  ...tests: ((old: Item, wanted: Item) => boolean)[]
): { pairs: [old: Item, wanted: Item][]; removed: Item[]; added: Item[] } {
  const [removed, added] = [new Set(old), new Set(wanted)]
  const pairs: [Item, Item][] = []
  for (const test of tests) {
    for (const item of removed) {
      for (const partner of added) {
        if (!test(item, partner)) continue
        pairs.push([item, partner])
        removed.delete(item)
        added.delete(partner)
        break
      }
    }
  }
  return { pairs, removed: [...removed], added: [...added] }
}
