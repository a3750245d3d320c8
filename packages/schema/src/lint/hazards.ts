import { isPlainObject } from '@joinery/database'
import type { Command } from '../commands/command.ts'
import { stepsOf } from '../commands/read-command.ts'
import type { Step, StepOf } from '../commands/steps.ts'
import type { IndexDefinition, UniqueConstraintDefinition } from '../definition/parts.ts'
import { checkName, listOf, truncateBytes, uniqueName, unqualified } from '../vocabulary/names.ts'
import {
  type Advice,
  advise,
  BACKFILL,
  type Hazard,
  hazard,
  m,
  NO_SAFE_FORM,
  WITH_SAFETY_ASSURED,
  WITHOUT_TRANSACTION,
} from './advice.ts'
import {
  addColumnHazards,
  changeColumnHazards,
  notNullHazards,
  removeColumnsHazard,
  renameColumnHazard,
} from './column-hazards.ts'
import type { MigrationState } from './migration-state.ts'
import { dropTableCode } from './removal-advice.ts'

const NEXT = 'Then, in the next migration:'
const REMOVING_AN_INDEX = 'Removing an index waits for every query on the table, and blocks reads and writes meanwhile.'

/**
 * Finds the ways in which a command would harm an app that is running on PostgreSQL. A table that the same migration
 * created is exempt, since nothing uses it yet.
 */
export function postgresHazards(command: Command, state: MigrationState): Hazard[] {
  const steps = stepsOf(command)
  const found = steps.flatMap((step): [Step, Hazard][] => {
    const hazards = appHazards(step, state) ?? lockHazards(step, state)
    state.applyStep(step)
    return hazards.map((each) => [step, each])
  })
  const onColumns = found.filter(([step]) => step.kind === 'addColumn').map(([, each]) => each)
  const others = found.filter(([step]) => step.kind !== 'addColumn').map(([, each]) => each)
  if (others.length === 0) return onColumns
  if (command.name === 'addReference') return [...onColumns, referenceHazard(command, steps, state)]
  if (command.name !== 'addColumn' && command.name !== 'addTimestamps') return [...onColumns, ...others]
  const apart = advise('Leave the index option out here.')
  return [...onColumns, ...others.map((each) => ({ ...each, advice: [apart, ...each.advice] }))]
}

/** The hazards of a step that takes from a running app what it uses, on any database. Undefined for other steps. */
export function appHazards(step: Step, state: MigrationState): Hazard[] | undefined {
  if (step.kind === 'renameEnumValue' && state.isEnumInUse(step.name)) return [renameValueHazard(step)]
  if (step.kind === 'dropSchema' && step.cascade && state.hasTablesIn(step.name)) {
    return [
      hazard(
        'force drops every table of the schema, with all its rows.',
        advise('Remove force. If the rows may go, drop their tables first.'),
      ),
    ]
  }
  if (!('table' in step) || !state.existedBefore(step.table)) return undefined
  const { table } = step
  switch (step.kind) {
    case 'createTable':
      if (!step.options.force) return []
      return [
        hazard(
          'force drops the table that is there, with all its rows.',
          advise(`Remove force. If the rows may go, say so first: ${m('dropTable', table)}`),
        ),
      ]
    case 'renameTable': {
      const removal = dropTableCode(table, state)
      return [
        hazard(
          'Renaming a table breaks the running app, which still uses the old name.',
          advise(
            `Create the new table with ${m('createTable', step.to).replace(/\)$/, ', …)')}. Write to both, fill the new one ${BACKFILL}, and move the reads to it.`,
          ),
          ...(removal.length > 1
            ? [advise('Add the foreign keys that lead to the old table for the new one too.')]
            : []),
          advise('Once no model uses the old one, drop it:', ...removal),
        ),
      ]
    }
    case 'removeColumns':
      return [removeColumnsHazard(step, state)]
    case 'renameColumn':
      return [renameColumnHazard(step, state)]
    default:
      return undefined
  }
}

function lockHazards(step: Step, state: MigrationState): Hazard[] {
  if (step.kind === 'execute') return executeHazards(step, state)
  if (step.kind === 'replaceView' && step.materialized && !state.isNew(step.name)) return [refillHazard(step)]
  if (!('table' in step) || !state.existedBefore(step.table)) return []
  const { table } = step
  switch (step.kind) {
    case 'addColumn':
      return addColumnHazards(step)
    case 'changeColumn':
      return changeColumnHazards(step, state)
    case 'changeColumnNull':
      return step.allowNull ? [] : notNullHazards(table, step.column, step.fill, state)
    case 'addIndex':
      return addIndexHazards(step)
    case 'removeIndex': {
      if (state.isPartitioned(table)) return [hazard(REMOVING_AN_INDEX, NO_SAFE_FORM)]
      if (step.query.algorithm === 'concurrently') return []
      const { column, ...options } = step.query
      const args = [...(column ? [column] : []), { ...options, algorithm: 'concurrently' }]
      return [
        hazard(
          REMOVING_AN_INDEX,
          advise(`Remove it concurrently, ${WITHOUT_TRANSACTION}:`, m('removeIndex', table, ...args)),
        ),
      ]
    }
    case 'addForeignKey':
      if (step.foreignKey.options.validate === false) return []
      return [
        hazard(
          'Adding a foreign key blocks writes to both tables while every row is checked.',
          ...foreignKeyAdvice(step, state),
        ),
      ]
    case 'addCheckConstraint': {
      const { expression, options } = step.check
      if (options.validate === false) return []
      return [
        hazard(
          'Adding a check blocks reads and writes while every row is checked.',
          advise(
            'Leave the old rows for later:',
            m('addCheckConstraint', table, expression, { ...options, validate: false }),
          ),
          advise(NEXT, m('validateCheckConstraint', table, { name: options.name ?? checkName(table, expression) })),
        ),
      ]
    }
    case 'addUniqueConstraint':
      return step.usingIndex ? [] : [uniqueHazard(table, step.unique, state)]
    case 'addExclusionConstraint':
      return [EXCLUSION]
    case 'validateForeignKey':
    case 'validateCheckConstraint':
    case 'validateConstraint':
      if (state.lockedTable === undefined) return []
      return [
        hazard(
          `An earlier step blocks writes to ${state.lockedTable} until the transaction ends, and validating reads every row before that.`,
          advise('Validate in a migration of its own:', m(step.kind, table, 'query' in step ? step.query : step.name)),
        ),
      ]
    default:
      return []
  }
}

const EXCLUSION = hazard(
  'Adding an exclusion constraint blocks reads and writes while every row is checked.',
  NO_SAFE_FORM,
)

function refillHazard({ name, withData }: StepOf<'replaceView'>): Hazard {
  return hazard(
    `Replacing a materialized view ${withData ? 'blocks its readers while it is filled again' : 'with withData: false fails its readers until it is refreshed'}.`,
    advise('Create the new one under another name, and move the reads to it.'),
    advise('Once nothing reads the old one, drop it:', m('dropView', name, { materialized: true })),
  )
}

function uniqueHazard(table: string, { columns, options }: UniqueConstraintDefinition, state: MigrationState): Hazard {
  const { name = uniqueName(table, columns), deferrable, nullsNotDistinct } = options
  return hazard(
    'Adding a unique constraint blocks reads and writes while its index is built.',
    advise(
      `Build the index concurrently, ${WITHOUT_TRANSACTION}:`,
      m('addIndex', table, columns, { name, unique: true, nullsNotDistinct, algorithm: 'concurrently' }),
    ),
    state.isPartitioned(table)
      ? advise(
          `The index of a partitioned table cannot become a constraint. If it has to be one, add that instead at a quiet time, ${WITH_SAFETY_ASSURED}.`,
        )
      : advise(
          'If it has to be a constraint, attach the index in the next migration:',
          m('addUniqueConstraint', table, { usingIndex: name, name, deferrable }),
        ),
  )
}

function renameValueHazard({ name, from, to }: StepOf<'renameEnumValue'>): Hazard {
  return hazard(
    'Renaming a value of an enum breaks the running app, which still uses the old one.',
    advise('Add the new value beside it:', m('addEnumValue', name, to, { after: from })),
    advise(`Deploy an app that reads both and writes the new one. Then change the old rows ${BACKFILL}.`),
  )
}

function concurrentIndex({ table, index: { columns, options } }: StepOf<'addIndex'>): string {
  return m('addIndex', table, columns, {
    ...options,
    ifNotExists: options.ifNotExists || undefined,
    algorithm: 'concurrently',
  })
}

export const WIDE_INDEX = 'An index on more than three columns slows every write, and seldom helps a read.'

/** For an index that is too wide: the same on its first three columns. */
export function narrowerIndex({ columns, options }: IndexDefinition): IndexDefinition | undefined {
  if (options.unique || listOf(columns).length <= 3) return undefined
  const kept = listOf(columns).slice(0, 3)
  const narrow = ([option, value]: [string, unknown]): [string, unknown] =>
    /^(order|opclass|length)$/.test(option) && isPlainObject(value)
      ? [option, Object.fromEntries(Object.entries(value).filter(([column]) => kept.includes(column)))]
      : [option, value]
  return { columns: kept, options: Object.fromEntries(Object.entries(options).map(narrow)) }
}

function addIndexHazards(step: StepOf<'addIndex'>): Hazard[] {
  const { options } = step.index
  const hazards: Hazard[] = []
  if (options.algorithm !== 'concurrently') {
    hazards.push(
      hazard(
        'Building an index blocks writes until it is done.',
        advise(`Build it concurrently, ${WITHOUT_TRANSACTION}:`, concurrentIndex(step)),
      ),
    )
  }
  const fewer = narrowerIndex(step.index)
  if (fewer) {
    hazards.push(
      hazard(
        WIDE_INDEX,
        advise(
          `Keep the columns that narrow the most, ${WITHOUT_TRANSACTION}:`,
          concurrentIndex({ ...step, index: fewer }),
        ),
      ),
    )
  }
  return hazards
}

function foreignKeyAdvice(
  { table, foreignKey: { toTable, options } }: StepOf<'addForeignKey'>,
  state: MigrationState,
): Advice[] {
  if (state.isPartitioned(table) && options.validate !== false) {
    return [
      advise(
        `A partitioned table takes validate: false only from PostgreSQL 18 on. Before that, add the key at a quiet time, ${WITH_SAFETY_ASSURED}:`,
        m('addForeignKey', table, toTable, options),
      ),
    ]
  }
  return [
    advise(
      'Add the foreign key, and leave the old rows for later:',
      m('addForeignKey', table, toTable, { ...options, validate: false }),
    ),
    advise(NEXT, m('validateForeignKey', table, toTable, { column: options.column, name: options.name })),
  ]
}

/** Reports a reference's index and foreign key as one warning, with one safe alternative. */
function referenceHazard(
  { args: [table, name, given] }: Command,
  steps: readonly Step[],
  state: MigrationState,
): Hazard {
  const options = isPlainObject(given) ? given : {}
  const index = steps.find((step) => step.kind === 'addIndex')
  const key = steps.find((step) => step.kind === 'addForeignKey')
  const indexOptions = index ? { ...(isPlainObject(options.index) && options.index), algorithm: 'concurrently' } : false
  const reference = m('addReference', table, name, { ...options, foreignKey: undefined, index: indexOptions })
  return hazard(
    `Adding a reference blocks writes while ${[index && 'its index is built', key && 'its foreign key is checked'].filter(Boolean).join(' and ')}.`,
    advise(index ? `Build the index concurrently, ${WITHOUT_TRANSACTION}:` : 'Add the column by itself:', reference),
    ...(key ? foreignKeyAdvice(key, state) : []),
  )
}

export const sqlTextOf = ({ sql }: StepOf<'execute'>): string =>
  typeof sql === 'string' ? sql : sql.toOperationNode().sqlFragments.join('?')

export const isManyRowsSql = (sql: string): boolean => /^\s*(update|delete)\b/i.test(sql)
export const MANY_ROWS = hazard(
  'One statement that changes many rows keeps them all locked until the migration ends.',
  advise(`Change them ${BACKFILL}. If they are few, add safetyAssured: true.`),
)

function executeHazards(step: StepOf<'execute'>, state: MigrationState): Hazard[] {
  const sql = sqlTextOf(step)
  if (state.isAboutNewTables(sql)) return []
  const unique = /alter\s+table\s+(?:only\s+)?(\S+)\s+add\s+(?:constraint\s+(\S+)\s+)?unique\s*\(([^)]*)\)/i.exec(sql)
  if (unique) {
    const bare = (name: string): string =>
      name.trim().replace(/"([^"]*)"|[A-Z]+/g, (all, quoted) => quoted ?? all.toLowerCase())
    const [table, columns] = [bare(unique[1]), unique[3].split(',').map(bare)]
    const name = unique[2] ? bare(unique[2]) : `${truncateBytes(`${unqualified(table)}_${columns.join('_')}`, 59)}_key`
    return [uniqueHazard(table, { columns, options: { name } }, state)]
  }
  if (/\badd\s+(constraint\s+\S+\s+)?exclude\b/i.test(sql)) return [EXCLUSION]
  if (isManyRowsSql(sql)) return [MANY_ROWS]
  const known: [RegExp, problem: string, advice: string][] = [
    [
      /\balter\s+schema\s+\S+\s+rename\b/i,
      'Renaming a schema breaks the running app, which still uses the old name.',
      `Create the new schema, write to both, fill the new one ${BACKFILL}, and move the reads to it.`,
    ],
    [/^/, 'Joinery cannot tell what this SQL locks.', 'Review it, and then add safetyAssured: true to the migration.'],
  ]
  return known
    .filter(([pattern]) => pattern.test(sql))
    .slice(0, 1)
    .map(([, problem, advice]) => hazard(problem, advise(advice)))
}
