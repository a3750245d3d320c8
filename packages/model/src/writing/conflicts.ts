import { RecordNotUnique, type StatementInvalid } from '@joinery/database'
import type { SchemaView } from '../mapping/schema-view.ts'
import { dialectOf } from '../sql/dialect.ts'
import type { CompiledWrite } from './write.ts'

/** For an INSERT with a conflict clause, where the dialect has to make it fail by some other error than a duplicate's. */
export function explainConflict(view: SchemaView, message: () => string): CompiledWrite['explain'] {
  const { isRefusedConflict } = dialectOf(view).writes
  if (!isRefusedConflict) return undefined
  return (error) => {
    if (!isRefusedConflict(error)) return error
    const { cause, sql, code } = error as StatementInvalid
    return new RecordNotUnique(message(), { cause, sql, code })
  }
}
