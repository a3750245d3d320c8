import { type Database, InvalidArgument, show } from '@joinery/database'
import type { Step } from '../commands/steps.ts'
import { silentQuery } from '../ddl/silent-query.ts'
import type { ColumnOptions } from '../vocabulary/options.ts'
import { qualify } from './table-names.ts'

// What commands can say and PostgreSQL 14 cannot do. The server itself would answer most of these with a syntax error.

interface Need {
  readonly what: string
  readonly version: number
  /** What to do on an older server. */
  readonly otherwise: string
  /** It is a need only if this table is partitioned. */
  readonly ifPartitioned?: string
}

function columnNeeds(name: string, { as, stored, precision, scale }: ColumnOptions): Need[] {
  if (as !== undefined && !stored)
    return [
      { what: `The column ${show(name)}, generated but not stored,`, version: 18, otherwise: 'Add stored: true.' },
    ]
  if (scale == null || precision == null || scale <= precision) return []
  return [
    {
      what: `The column ${show(name)}, with a scale above its precision,`,
      version: 15,
      otherwise: 'Raise the precision.',
    },
  ]
}

function uniqueNeeds({ options }: { options: { nullsNotDistinct?: boolean } }): Need[] {
  const otherwise = `Leave it out, and put a unique index on an expression such as "coalesce(name, '')".`
  return options.nullsNotDistinct ? [{ what: 'nullsNotDistinct', version: 15, otherwise }] : []
}

const exclusionNeed = (table: string): Need => ({
  what: `An exclusion constraint on the partitioned table ${show(table)}`,
  version: 17,
  otherwise: 'Add it to each partition.',
})

function needsOf(step: Step): Need[] {
  switch (step.kind) {
    case 'createTable': {
      const { columns, indexes, uniqueConstraints, exclusionConstraints } = step.definition
      const isPartitioned = /\bpartition\s+by\b/i.test(step.options.options ?? '')
      return [
        ...columns.flatMap(({ name, options }) => columnNeeds(name, options)),
        ...[...indexes, ...uniqueConstraints].flatMap(uniqueNeeds),
        ...(isPartitioned && exclusionConstraints.length > 0 ? [exclusionNeed(step.table)] : []),
      ]
    }
    case 'addColumn':
      return columnNeeds(step.column.name, step.column.options)
    case 'changeColumn':
      return columnNeeds(step.column, step.options)
    case 'addIndex':
      return uniqueNeeds(step.index)
    case 'addUniqueConstraint':
      return uniqueNeeds(step.unique)
    case 'addExclusionConstraint':
      return [{ ...exclusionNeed(step.table), ifPartitioned: step.table }]
    case 'addForeignKey': {
      if (step.foreignKey.options.validate !== false) return []
      const what = `validate: false, for a foreign key of the partitioned table ${show(step.table)},`
      return [{ what, version: 18, otherwise: 'Leave it out.', ifPartitioned: step.table }]
    }
    default:
      return []
  }
}

/** Refuses steps that need a newer server, and names its version. */
export async function checkServerVersion(db: Database, steps: readonly Step[]): Promise<void> {
  for (const { what, version, otherwise, ifPartitioned } of steps.flatMap(needsOf)) {
    const [{ server, applies }] = await silentQuery<{ server: number; applies: boolean }>(
      db,
      `select current_setting('server_version_num')::integer / 10000 as server,
        $1::text is null or exists (select from pg_class where oid = to_regclass($1) and relkind = 'p') as applies`,
      [ifPartitioned === undefined ? null : qualify(db, ifPartitioned)],
    )
    if (applies && server < version)
      throw new InvalidArgument(
        `${what} needs PostgreSQL ${version} or later, and this server is ${server}. ${otherwise}`,
      )
  }
}
