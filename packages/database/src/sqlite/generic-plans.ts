import { elapsedMs } from '../basics/clock.ts'
import type { Statement } from '../driver/driver.ts'
import type { Native, Run } from './native.ts'
import { hideParametersFromPlanner } from './normalize.ts'

// After ANALYZE, SQLite plans with the parameters' values, and so recompiles a statement at each run if it compares an
// indexed column with a parameter. That can take longer than the read. So a frequent statement gets a generic plan, as
// in PostgreSQL: a copy whose values SQLite cannot see. The copy is used until some values are found to give a
// different (custom) plan.

const TRIAL_RUNS = 5
/** After a run this slow, it costs little to ask whether the values would have given a better plan. */
const SLOW_MS = 1

interface GenericPlan {
  readonly run: Run
  matchesCustomPlan(parameters: readonly unknown[]): boolean
}

function prepareGenericPlan(
  native: Native,
  statement: Statement,
  parameters: readonly unknown[],
): GenericPlan | undefined {
  const sql = hideParametersFromPlanner(statement.sql)
  const explainer = (text: string): ((values: readonly unknown[]) => string) => {
    const explain = native.prepare({ sql: `explain query plan ${text}`, kind: 'read' })
    return (values) => `${explain(values).rows.map((row) => row.at(-1))}`
  }
  try {
    const [genericPlan, customPlan] = [sql, statement.sql].map(explainer)
    const matchesCustomPlan = (values: readonly unknown[]): boolean => genericPlan(values) === customPlan(values)
    return matchesCustomPlan(parameters) ? { run: native.prepare({ ...statement, sql }), matchesCustomPlan } : undefined
  } catch {
    // The unary plus makes each expression one level deeper, which may exceed SQLite's limit.
    return undefined
  }
}

/** Prepares a model's SELECT, which switches to a generic plan after `TRIAL_RUNS` runs if the two plans agree. */
export function prepareWithGenericPlan(native: Native, statement: Statement): Run {
  const run = native.prepare(statement)
  let runs = 0
  let generic: GenericPlan | undefined
  return (parameters) => {
    if (!generic) {
      const result = run(parameters)
      if (++runs === TRIAL_RUNS && parameters.length > 0) generic = prepareGenericPlan(native, statement, parameters)
      return result
    }
    const start = elapsedMs()
    const result = generic.run(parameters)
    if (elapsedMs() - start > SLOW_MS && !generic.matchesCustomPlan(parameters)) generic = undefined
    return result
  }
}
