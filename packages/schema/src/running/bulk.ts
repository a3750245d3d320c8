import type { Step } from '../commands/steps.ts'

/** The columns that a step changes or reads, in an ALTER TABLE that it shares with other steps. */
interface ColumnUsage {
  readonly columns: readonly string[]
  /** Two steps can change different aspects of one column. A step with no aspect needs the column to itself. */
  readonly aspect?: 'default' | 'null'
  /** SQL that may name other columns. */
  readonly expression?: string | undefined
}

function columnUsageOf(step: Step): ColumnUsage | undefined {
  switch (step.kind) {
    case 'addColumn':
      return { columns: [step.column.name], expression: step.column.options.as }
    case 'removeColumns':
      return { columns: step.columns }
    case 'changeColumn':
      return { columns: [step.column], expression: step.options.using }
    case 'changeColumnDefault':
      return { columns: [step.column], aspect: 'default' }
    case 'changeColumnNull':
      return step.fill == null ? { columns: [step.column], aspect: 'null' } : undefined
    case 'addCheckConstraint':
      return { columns: [], expression: step.check.expression }
    default:
      return undefined
  }
}

/** These steps need their own statements, and are run after the combined ALTER TABLE has added the columns. */
const DEFERRED_KINDS: readonly Step['kind'][] = [
  'addIndex',
  'addForeignKey',
  'changeColumnComment',
  'changeTableComment',
]

const readsColumnsOf = ({ expression = '' }: ColumnUsage, { columns }: ColumnUsage): boolean =>
  columns.some((column) => expression.toLowerCase().includes(column.toLowerCase()))

/**
 * Whether two steps need separate statements. Within one, PostgreSQL picks the order, and expressions see the old row.
 */
function dependsOn(later: ColumnUsage, earlier: ColumnUsage, isAddition: boolean): boolean {
  const overlaps = later.columns.some((column) => earlier.columns.includes(column))
  if (overlaps && (!later.aspect || !earlier.aspect || later.aspect === earlier.aspect)) return true
  return (
    later.columns.length > 0 &&
    !later.aspect &&
    (readsColumnsOf(later, earlier) || (!isAddition && readsColumnsOf(earlier, later)))
  )
}

/**
 * Groups the steps into as few ALTER TABLE statements as give the same result, so that a table is rewritten once. The
 * groups are in the order they must run.
 */
export function groupInBulk(steps: readonly Step[]): Step[][] {
  const groups: Step[][] = []
  let [combined, deferred, usages]: [Step[], Step[], ColumnUsage[]] = [[], [], []]
  const flush = (): void => {
    if (combined.length > 0) groups.push(combined)
    groups.push(...deferred.map((step) => [step]))
    ;[combined, deferred, usages] = [[], [], []]
  }
  for (const step of steps) {
    const usage = columnUsageOf(step)
    if (usage) {
      if (usages.some((earlier) => dependsOn(usage, earlier, step.kind === 'addColumn'))) flush()
      combined.push(step)
      usages.push(usage)
    } else if (DEFERRED_KINDS.includes(step.kind)) {
      deferred.push(step)
      usages.push({ columns: [], expression: JSON.stringify(step) })
    } else {
      // An existing index can be removed without a flush, unless a deferred step may be about to create it.
      if (step.kind !== 'removeIndex' || deferred.length > 0) flush()
      groups.push([step])
    }
  }
  flush()
  return groups
}
