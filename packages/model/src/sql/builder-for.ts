import type { Mapping } from '../mapping/mapping.ts'
import type { SchemaView } from '../mapping/schema-view.ts'
import type { Expression } from '../query/computed.ts'
import type { Condition, Query } from '../query/query.ts'
import { filters, inSubquery } from './conditions.ts'
import { operandFor } from './expressions.ts'
import type { Predicate } from './kysely.ts'
import type { Operand } from './operand.ts'
import { type SqlFragment, StatementBuilder } from './statement-builder.ts'

class QueryStatementBuilder extends StatementBuilder {
  override filters(mapping: Mapping, conditions: readonly Condition[]): SqlFragment<Predicate>[] {
    return filters(this, mapping, conditions)
  }

  override operand(expression: Expression): Operand {
    return operandFor(this, expression)
  }

  override among(operand: Operand, query: Query): SqlFragment<Predicate> {
    return inSubquery(this, operand, query)
  }
}

const NO_OPTIONS: { readonly inline?: boolean } = {}

export const builderFor = (view: SchemaView, { inline = false } = NO_OPTIONS): StatementBuilder =>
  new QueryStatementBuilder(view, inline)
