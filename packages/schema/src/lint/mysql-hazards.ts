import type { Command } from '../commands/command.ts'
import { stepsOf } from '../commands/read-command.ts'
import type { Step } from '../commands/steps.ts'
import type { BlockingChange } from '../ddl/journal.ts'
import { type Advice, advise, type Hazard, hazard, m, WITH_SAFETY_ASSURED } from './advice.ts'
import { defaultLaterAdvice, fillHazard, plainColumnAdvice, replaceTypeAdvice } from './column-hazards.ts'
import { appHazards, isManyRowsSql, MANY_ROWS, narrowerIndex, sqlTextOf, WIDE_INDEX } from './hazards.ts'
import type { MigrationState } from './migration-state.ts'

const UNKNOWN_SQL = hazard(
  'Joinery cannot tell what this SQL does to a running app.',
  advise('Review it, and then add safetyAssured: true to the migration.'),
)

/** The hazards of a command on MySQL and MariaDB, apart from its locks, which the server itself tells. */
export function mysqlHazards(command: Command, state: MigrationState): Hazard[] {
  return stepsOf(command).flatMap((step) => {
    const hazards = hazardsOf(step, state)
    state.applyStep(step)
    return hazards
  })
}

function hazardsOf(step: Step, state: MigrationState): Hazard[] {
  if (step.kind === 'execute') {
    const sql = sqlTextOf(step)
    return state.isAboutNewTables(sql) ? [] : [isManyRowsSql(sql) ? MANY_ROWS : UNKNOWN_SQL]
  }
  const common = appHazards(step, state)
  if (common || !('table' in step) || !state.existedBefore(step.table)) return common ?? []
  if (step.kind === 'changeColumnNull' && !step.allowNull && step.fill != null)
    return [fillHazard(step.table, step.column)]
  const fewer = step.kind === 'addIndex' && narrowerIndex(step.index)
  if (!fewer) return []
  return [
    hazard(
      WIDE_INDEX,
      advise('Keep the columns that narrow the most:', m('addIndex', step.table, fewer.columns, fewer.options)),
    ),
  ]
}

/** The warning for a statement that the server would not run while others write to its table. */
export function blockingHazard(
  { table, reason }: BlockingChange,
  steps: readonly Step[],
  state: MigrationState,
): Hazard {
  const advice = steps.flatMap((step) => saferWay(step, state, reason))
  return hazard(
    `The server blocks writes to ${table} while it copies or indexes every row${reason ? `: "${reason}"` : ''}.`,
    ...(advice.length > 0
      ? advice
      : [advise(`Run it at a quiet time, ${WITH_SAFETY_ASSURED}, or with a tool such as pt-online-schema-change.`)]),
  )
}

function saferWay(step: Step, state: MigrationState, reason: string | undefined): Advice[] {
  switch (step.kind) {
    case 'changeColumn':
      return replaceTypeAdvice(step, state)
    case 'addColumn': {
      const { stored, default: value } = step.column.options
      if (stored) return [plainColumnAdvice(step)]
      // The server gives a reason when the table is at fault, such as its full-text index, and none for a default.
      return value != null && reason === undefined ? defaultLaterAdvice(step) : []
    }
    case 'addForeignKey': {
      const { toTable, options } = step.foreignKey
      return [
        advise(
          'Add the foreign key without checking the old rows, and then check them, which only reads:',
          m('addForeignKey', step.table, toTable, { ...options, validate: false }),
          m('validateForeignKey', step.table, toTable, { column: options.column, name: options.name }),
        ),
      ]
    }
    default:
      return []
  }
}
