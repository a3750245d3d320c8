import type { Database } from '@joinery/database'
import { silentQuery } from '../ddl/silent-query.ts'

const DEFAULT_NAME = /^(fk|chk)_rails_[\da-f]{10}$/

/**
 * The name of a foreign key, and on MySQL that of a check, must be unique in the database. A renamed table keeps its
 * default names, so a new table under its old name may need a number after its own.
 */
export async function withFreeNames<Constraint extends { readonly name: string }>(
  db: Database,
  constraints: readonly Constraint[],
): Promise<Constraint[]> {
  if (!constraints.some(({ name }) => DEFAULT_NAME.test(name))) return [...constraints]
  const catalog = 'toTable' in constraints[0] ? 'referential_constraints' : 'check_constraints'
  const rows = await silentQuery<{ name: string }>(
    db,
    `select constraint_name as name from information_schema.${catalog} where constraint_schema = database()`,
  )
  const taken = new Set(rows.map(({ name }) => name))
  return constraints.map((constraint) => {
    let { name } = constraint
    for (let number = 2; DEFAULT_NAME.test(constraint.name) && taken.has(name); number++)
      name = `${constraint.name}_${number}`
    return { ...constraint, name }
  })
}
