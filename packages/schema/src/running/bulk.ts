import type { Step } from '../commands/steps.ts'
import type { Adapter } from '../ddl/adapter.ts'
import { runStep } from './run-step.ts'

/** What a step does in an ALTER TABLE that it shares with others. */
interface Claim {
  readonly columns: readonly string[]
  /** Two steps can change different aspects of one column. With none, a step has the column to itself. */
  readonly aspect?: 'default' | 'null'
  /** SQL that may name other columns. */
  readonly reads?: string | undefined
}

function claimOf(step: Step): Claim | undefined {
  switch (step.kind) {
    case 'addColumn':
      return { columns: [step.column.name], reads: step.column.options.as }
    case 'removeColumns':
      return { columns: step.columns }
    case 'changeColumn':
      return { columns: [step.column], reads: step.options.using }
    case 'changeColumnDefault':
      return { columns: [step.column], aspect: 'default' }
    case 'changeColumnNull':
      return step.fill == null ? { columns: [step.column], aspect: 'null' } : undefined
    case 'addCheckConstraint':
      return { columns: [], reads: step.check.expression }
    default:
      return undefined
  }
}

/** These need statements of their own, and can wait until the columns are there. */
const CAN_WAIT: readonly Step['kind'][] = ['addIndex', 'addForeignKey', 'changeColumnComment', 'changeTableComment']

const reads = ({ reads = '' }: Claim, { columns }: Claim): boolean =>
  columns.some((column) => reads.toLowerCase().includes(column.toLowerCase()))

/** Within one statement, PostgreSQL picks the order, and every expression sees the row as it was. */
function dependsOn(later: Claim, earlier: Claim, isAddition: boolean): boolean {
  const overlaps = later.columns.some((column) => earlier.columns.includes(column))
  if (overlaps && (!later.aspect || !earlier.aspect || later.aspect === earlier.aspect)) return true
  return later.columns.length > 0 && !later.aspect && (reads(later, earlier) || (!isAddition && reads(earlier, later)))
}

/** Runs the steps in as few ALTER TABLE statements as give the same result, so that a table is rewritten once. */
export async function runInBulk(adapter: Adapter, steps: readonly Step[]): Promise<void> {
  let [together, waiting, claims]: [Step[], Step[], Claim[]] = [[], [], []]
  const flush = async (): Promise<void> => {
    await adapter.inOneStatement(async () => {
      for (const step of together) await runStep(adapter, step)
    })
    for (const step of waiting) await runStep(adapter, step)
    ;[together, waiting, claims] = [[], [], []]
  }
  for (const step of steps) {
    const claim = claimOf(step)
    if (claim) {
      if (claims.some((earlier) => dependsOn(claim, earlier, step.kind === 'addColumn'))) await flush()
      together.push(step)
      claims.push(claim)
    } else if (CAN_WAIT.includes(step.kind)) {
      waiting.push(step)
      claims.push({ columns: [], reads: JSON.stringify(step) })
    } else {
      // An index that is there already can go at once.
      if (step.kind !== 'removeIndex' || waiting.length > 0) await flush()
      await runStep(adapter, step)
    }
  }
  await flush()
}
