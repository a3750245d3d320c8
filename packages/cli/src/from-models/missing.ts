// Sets what the models need beside what the migrations build.
import { ConfigurationError, isStrayJoinTableName } from '@joinery/database'
import type { Association, Definition } from '@joinery/model'
import { isUniqueIn } from '../generate/stored-table.ts'
import { hasColumn, type KnownTables, type TableState } from './known-tables.ts'
import type { NeededColumn, NeededTable } from './needed-schema.ts'

/** What the migrations lack of one table. */
export interface Addition {
  readonly table: NeededTable
  readonly isNew: boolean
  readonly columns: readonly NeededColumn[]
  /** The columns that exist, and lack the unique index that an association's `primaryKey` needs. */
  readonly uniques: readonly NeededColumn[]
}

export function additionTo(table: NeededTable, { isOwn, info }: TableState): Addition | undefined {
  if (!isOwn) return undefined
  const needed = [...table.columns.values()]
  const columns = needed.filter(({ name }) => !hasColumn(info, name))
  const uniques = needed.filter(
    ({ name, isReferenced }) => isReferenced && hasColumn(info, name) && !isUniqueIn(info, name),
  )
  if (table.models.length === 0)
    refuseThirdEnd(
      table,
      columns,
      info?.columns.map(({ name }) => name),
    )
  if (!info) for (const association of table.joins) refuseMixedName(association)
  return columns.length + uniques.length > 0 ? { table, isNew: !info, columns, uniques } : undefined
}

/** For `posts` and `shop.items`, the default name is `posts_shop.items`, which would be in a schema of its own. */
function refuseMixedName({ label, options, owner, target }: Association): void {
  if (options.joinTable || !isStrayJoinTableName(owner.table, target.table)) return
  throw new ConfigurationError(
    `${label} joins tables of two schemas, so its join table has no default name. Name it with joinTable, at both ends.`,
  )
}

/** A join table has two ends, so a third is a sign of associations that disagree about the names of its columns. */
function refuseThirdEnd(
  { name, joins: [first] }: NeededTable,
  missing: readonly NeededColumn[],
  stored: readonly string[] | undefined,
): void {
  if (!first) return
  const ends = stored ?? [first.keyColumn, first.memberColumn]
  const third = missing.find((column) => column.targets.length > 0 && !ends.includes(column.name))
  if (!third) return
  throw new ConfigurationError(
    `${third.label} needs the column "${third.name}" in the join table ${name}, which ${stored ? 'has' : `${first.label} gives`} ${ends.join(' and ')}. ` +
      'Name its columns with foreignKey and associationForeignKey, or give it another joinTable.',
  )
}

/** The columns that the models need of something that the migrations build, and that `addColumn` cannot change. */
export function viewWarnings({ name, columns }: NeededTable, { isOwn, info }: TableState): string[] {
  if (isOwn || !info) return []
  return [...columns.values()]
    .filter((column) => !hasColumn(info, column.name))
    .map(
      (column) =>
        `${column.label} needs the column "${column.name}", which ${name} lacks. That is a view, or some other kind of table, so change it in a migration of your own.`,
    )
}

/** The compiler can be asked only about a class that is exported, so any other must have its columns already. */
export function refuseUnexported(
  models: readonly Definition[],
  exported: ReadonlyMap<Definition, unknown>,
  known: KnownTables,
): void {
  const related = models.flatMap(({ inheritance, allAssociations }) => [
    ...(inheritance ? [inheritance.base, ...inheritance.branch.values()] : []),
    ...allAssociations.flatMap((each) => (each.options.through || each.options.polymorphic ? [] : each.target)),
  ])
  for (const model of related.filter((each) => !exported.has(each))) {
    const { isOwn, info } = known.get(model.table)
    if (!isOwn || model.fields.every(({ column }) => hasColumn(info, column))) continue
    throw new ConfigurationError(
      `The migrations lack columns of ${model.name}, and no module in the models' folder exports it. Export it there.`,
    )
  }
}
