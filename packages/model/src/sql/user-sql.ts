import { inspect } from 'node:util'
import { InvalidArgument } from '@joinery/database'
import { ExpressionWrapper, type OperationNode, type RawNode, ValueListNode, ValueNode } from 'kysely'
import { Computed } from '../query/computed.ts'
import type { Sql } from '../query/query.ts'
import type { SqlFragment, StatementBuilder } from './statement-builder.ts'

type Node = Record<string, unknown>

const isBound = (node: Node): boolean => node.kind === 'ValueNode' && !node.immediate

/** A user's raw SQL. Its values are bound like any others, so that it is compiled only once, whatever the values. */
export function sqlFragment(builder: StatementBuilder, expression: Sql): SqlFragment<Sql> {
  builder.hasRawSql = true
  const root = expression.toOperationNode()
  const parameters: SqlFragment<Sql>[] = []
  let key = 'x'
  const take = (value: unknown): void => {
    const bound = parameter(builder, value)
    parameters.push(bound)
    key += bound.key
  }
  const walk = (part: unknown): void => {
    const node = part as Node
    if (typeof part !== 'object' || part === null) key += typeof part === 'string' ? JSON.stringify(part) : `${part} `
    else if (isBound(node)) take(node.value)
    else if (node.kind === 'PrimitiveValueListNode') (node.values as unknown[]).forEach(take)
    else if (node.kind === 'ValueNode') key += `lit ${inspect(node.value, { maxStringLength: null })}`
    else {
      if (node.kind === 'RawNode') checkLists(part as RawNode)
      key += '('
      for (const [name, inner] of Object.entries(node)) {
        if (!Array.isArray(part)) key += name
        walk(inner)
      }
      key += ')'
    }
  }
  walk(root)
  return { key, build: () => new ExpressionWrapper(filled(root, [...parameters]) as OperationNode) }
}

function filled(part: unknown, parameters: SqlFragment<Sql>[]): unknown {
  if (typeof part !== 'object' || part === null) return part
  if (Array.isArray(part)) return part.map((inner) => filled(inner, parameters))
  const node = part as Node
  const next = (): OperationNode => (parameters.shift() as SqlFragment<Sql>).build().toOperationNode()
  if (node.kind === 'ValueNode') return isBound(node) ? next() : node
  if (node.kind === 'PrimitiveValueListNode') return ValueListNode.create((node.values as unknown[]).map(next))
  return Object.fromEntries(Object.entries(node).map(([name, inner]) => [name, filled(inner, parameters)]))
}

/** Binds a value that has no column to give it a type. */
function parameter(builder: StatementBuilder, value: unknown): SqlFragment<Sql> {
  if (value instanceof Computed) return builder.operand(value.expression)
  if (value === undefined) throw new InvalidArgument('An expression holds undefined. Pass a value, or null for NULL.')
  const { other } = builder.view.engine.dialect.storage.formats
  const position = builder.bind(value === null ? null : other.encode(value as never))
  return { key: '?', build: () => builder.slot(position) }
}

/** In `in (…)`, an array would be one value that no row has. */
function checkLists({ sqlFragments, parameters }: RawNode): void {
  for (const [at, node] of parameters.entries()) {
    if (!ValueNode.is(node) || !Array.isArray(node.value)) continue
    if (!/\bin\s*\((?!\s*select\b)[^()]*$/i.test(sqlFragments.slice(0, at + 1).join('?'))) continue
    throw new InvalidArgument(
      'An array in the sql tag is one value, so `in (…)` would not look inside it. Pass sql.join(list), or use where({ column: list }).',
    )
  }
}
