import type { Mapping } from '../mapping/mapping.ts'
import type { SchemaView } from '../mapping/schema-view.ts'
import type { Formula } from '../query/computed.ts'
import type { Condition, Query } from '../query/query.ts'
import { filters, inSubquery } from './conditions.ts'
import { operandFor } from './formulas.ts'
import type { Predicate } from './kysely.ts'
import type { Operand } from './operand.ts'
import { type Piece, Planner } from './planner.ts'

class QueryPlanner extends Planner {
  override filters(mapping: Mapping, conditions: readonly Condition[]): Piece<Predicate>[] {
    return filters(this, mapping, conditions)
  }

  override operand(formula: Formula): Operand {
    return operandFor(this, formula)
  }

  override among(operand: Operand, query: Query): Piece<Predicate> {
    return inSubquery(this, operand, query)
  }
}

export const plannerFor = (view: SchemaView, inline = false): Planner => new QueryPlanner(view, inline)
