// Two associations that were meant as the ends of one, and name different tables or columns, would not see each other's
// links. They may also be meant as two, so this is a warning, given when the migration would set them apart.
import type { Addition } from './missing.ts'
import type { NeededSchema } from './needed-schema.ts'

const AGAIN = 'delete the new file, and generate it again.'

export const unpairedEndWarnings = (schema: NeededSchema, additions: readonly Addition[]): string[] => [
  ...joinTableWarnings(schema, additions),
  ...additions.flatMap(foreignKeyWarnings),
]

function joinTableWarnings({ tables }: NeededSchema, additions: readonly Addition[]): string[] {
  const created = new Set(additions.flatMap(({ isNew, table }) => (isNew ? table.name : [])))
  const lone = [...tables.values()].flatMap(({ joins }) =>
    joins.every(({ keyColumn }) => keyColumn === joins[0].keyColumn) ? joins.slice(0, 1) : [],
  )
  return lone.flatMap((one, at) =>
    lone
      .slice(at + 1)
      .filter((other) => other.owner === one.target && other.target === one.owner && one.owner !== one.target)
      .filter((other) => created.has(one.joinTable) || created.has(other.joinTable))
      .map(
        (other) =>
          `${one.label} keeps its links in ${one.joinTable}, and ${other.label} in ${other.joinTable}. If they are the two ends of one association, give both the same joinTable, ${AGAIN}`,
      ),
  )
}

function foreignKeyWarnings({ table, columns }: Addition): string[] {
  const undeclared = columns.filter(({ belongsTo, properties }) => !belongsTo && properties.length === 0)
  return undeclared.flatMap(({ name, targets }) => {
    const end = targets.find(({ association }) => association.foreignKeyOnTarget)
    if (!end) return []
    return [...table.columns.values()].flatMap((other) => {
      const { belongsTo, typeColumn } = other
      const isPaired = other.targets.some(
        ({ association }) => association.foreignKeyOnTarget && association.owner === end.model,
      )
      if (belongsTo?.keyColumn !== other.name || isPaired || (!typeColumn && belongsTo.target !== end.model)) return []
      const option = typeColumn ? `as: '${belongsTo.name}'` : `foreignKey: '${other.name}'`
      const { label } = end.association
      return `${label} keeps its key in ${table.name}.${name}, and ${belongsTo.label} in ${other.name}. If they are the two ends of one association, give ${label} ${option}, ${AGAIN}`
    })
  })
}
