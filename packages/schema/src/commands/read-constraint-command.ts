import { InvalidArgument } from '@joinery/database'
import { listOf } from '../vocabulary/names.ts'
import * as rules from '../vocabulary/option-rules.ts'
import type * as Options from '../vocabulary/options.ts'
import type { CallArguments, CommandReader } from './call-arguments.ts'
import type { ExpressionQuery } from './steps.ts'

function readForeignKeyQuery<Extra>(call: CallArguments, extra: rules.Rules<Extra>): Options.ForeignKeyQuery & Extra {
  const toTable = call.optional<string>('second table', rules.name)
  const known = { ...rules.foreignKeyQuery, ...extra } as rules.Rules<Options.ForeignKeyQuery & Extra>
  const query = { toTable, ...call.options(known) }
  if ((query.toTable ?? query.column ?? query.name) === undefined) {
    throw new InvalidArgument(`${call.subject} does not say which key. Pass the second table, { column } or { name }.`)
  }
  return query
}

function expressionQuery(call: CallArguments, query: ExpressionQuery): ExpressionQuery {
  if ((query.name ?? query.expression) !== undefined) return query
  throw new InvalidArgument(`${call.subject} does not say which constraint. Pass its expression, or { name }.`)
}

export const CONSTRAINT_READERS = {
  addForeignKey(call) {
    const [table, toTable] = [call.name('table'), call.name('second table')]
    const { ifNotExists = false, ...options } = call.options<Options.ForeignKeyOptions & Options.IfNotExists>({
      ...rules.foreignKey,
      ...rules.ifNotExists,
    })
    return [{ kind: 'addForeignKey', table, foreignKey: { toTable, options }, ifNotExists }]
  },

  removeForeignKey(call) {
    const table = call.name('table')
    const { ifExists = false, ...query } = readForeignKeyQuery(call, rules.ifExists)
    return [{ kind: 'removeForeignKey', table, query, ifExists }]
  },

  validateForeignKey: (call) => [
    { kind: 'validateForeignKey', table: call.name('table'), query: readForeignKeyQuery(call, {}) },
  ],

  addCheckConstraint(call) {
    const [table, expression] = [call.name('table'), call.take<string>('expression', rules.sqlString)]
    const { ifNotExists = false, ...options } = call.options<Options.CheckConstraintOptions & Options.IfNotExists>({
      ...rules.check,
      ...rules.ifNotExists,
    })
    return [{ kind: 'addCheckConstraint', table, check: { expression, options }, ifNotExists }]
  },

  removeCheckConstraint(call) {
    const [table, expression] = [call.name('table'), call.optional<string>('expression', rules.sqlString)]
    const { ifExists = false, name } = call.options<Options.CheckConstraintOptions & Options.IfExists>({
      ...rules.check,
      ...rules.ifExists,
    })
    return () => [
      { kind: 'removeCheckConstraint', table, query: expressionQuery(call, { name, expression }), ifExists },
    ]
  },

  validateCheckConstraint(call) {
    const table = call.name('table')
    const query = call.options<ExpressionQuery>({ name: rules.name, expression: rules.sqlString })
    return [{ kind: 'validateCheckConstraint', table, query: expressionQuery(call, query) }]
  },

  addUniqueConstraint(call) {
    const [table, columns] = [call.name('table'), call.optional<Options.Names>('columns', rules.names)]
    const {
      ifNotExists = false,
      usingIndex,
      ...options
    } = call.options<Options.UniqueConstraintOptions & Options.IfNotExists & { usingIndex?: string }>({
      ...rules.unique,
      ...rules.ifNotExists,
      usingIndex: rules.name,
    })
    if ((columns === undefined) === (usingIndex === undefined)) {
      throw new InvalidArgument(`${call.subject} takes either its columns or { usingIndex }. Pass one of them.`)
    }
    const unique = { columns: listOf(columns ?? []), options }
    return [{ kind: 'addUniqueConstraint', table, unique, usingIndex, ifNotExists }]
  },

  removeUniqueConstraint(call) {
    const [table, given] = [call.name('table'), call.optional<Options.Names>('columns', rules.names)]
    const { ifExists = false, name } = call.options<Options.UniqueConstraintOptions & Options.IfExists>({
      ...rules.unique,
      ...rules.ifExists,
    })
    if ((given ?? name) === undefined) {
      throw new InvalidArgument(`${call.subject} does not say which constraint. Pass its columns, or { name }.`)
    }
    const columns = given === undefined ? undefined : listOf(given)
    return [{ kind: 'removeUniqueConstraint', table, query: { name, columns }, ifExists }]
  },

  addExclusionConstraint(call) {
    const [table, expression] = [call.name('table'), call.take<string>('expression', rules.sqlString)]
    const { ifNotExists = false, ...options } = call.options<Options.ExclusionConstraintOptions & Options.IfNotExists>({
      ...rules.exclusion,
      ...rules.ifNotExists,
    })
    return [{ kind: 'addExclusionConstraint', table, exclusion: { expression, options }, ifNotExists }]
  },

  removeExclusionConstraint(call) {
    const [table, expression] = [call.name('table'), call.optional<string>('expression', rules.sqlString)]
    const { ifExists = false, name } = call.options<Options.ExclusionConstraintOptions & Options.IfExists>({
      ...rules.exclusion,
      ...rules.ifExists,
    })
    return () => [
      { kind: 'removeExclusionConstraint', table, query: expressionQuery(call, { name, expression }), ifExists },
    ]
  },

  validateConstraint: (call) => [
    { kind: 'validateConstraint', table: call.name('table'), name: call.name('constraint') },
  ],
} satisfies Record<string, CommandReader>
