import { ConfigurationError } from '@joinery/database'
import type { Model } from '../types/forward.ts'
import type { Action } from './declarations.ts'
import type { Conditional } from './options.ts'

/** Whether the `on` and `if` of a hook or a rule let it run. `property` names it in errors. */
export function applies(
  options: Conditional<Model, Action>,
  property: string,
  record: Model,
  actions?: readonly Action[],
): boolean {
  const { on } = options
  if (on && !(actions ?? [record.isNew ? 'create' : 'update']).some((action) => [on].flat().includes(action)))
    return false
  const answer: unknown = options.if ? options.if(record) : true
  if (typeof (answer as PromiseLike<unknown> | undefined)?.then !== 'function') return Boolean(answer)
  throw new ConfigurationError(
    `The option if of ${record.constructor.name}.${property} gave something that must be awaited, which would always pass. Make it give true or false, or test inside the method.`,
  )
}
