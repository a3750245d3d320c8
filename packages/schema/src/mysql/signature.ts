import { createHash } from 'node:crypto'
import { isDate } from 'node:util/types'
import { TableDefinition } from '../definition/table-definition.ts'
import { isExpression } from '../vocabulary/option-rules.ts'

/** A digest by which a later run knows the same steps, SQL or code. */
export function signatureOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value, plainly)).digest('base64url').slice(0, 22)
}

function plainly(this: Record<string, unknown>, key: string, value: unknown): unknown {
  // A migration that stores the time would otherwise never be the same twice.
  if (isDate(this[key])) return 'a time'
  if (typeof value === 'bigint') return `${value}`
  if (typeof value === 'function') return `${value}`.replace(/[\s;'"]/g, '')
  if (isExpression(value)) return value.toOperationNode()
  if (!(value instanceof TableDefinition)) return value
  const { columns, indexes, foreignKeys, checkConstraints, uniqueConstraints } = value
  return [columns, indexes, foreignKeys, checkConstraints, uniqueConstraints]
}
