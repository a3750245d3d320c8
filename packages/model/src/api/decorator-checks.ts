import { ConfigurationError, checkOptions, show } from '@joinery/database'
import { Model } from './model.ts'

/** A field decorator, in the legacy and the standard flavour. */
export interface FieldDecorator {
  (prototype: object, property: string): void
  (value: undefined, context: { readonly kind: 'field' }): void
}

/** What an option must be, as an error says it, and the test of that. */
export type Rule = readonly [wanted: string, test: (value: unknown) => boolean]

export const isName = (value: unknown): boolean => typeof value === 'string' && value !== ''
export const isNames = (value: unknown): boolean =>
  isName(value) || (Array.isArray(value) && value.length > 0 && value.every(isName))
export const isFunction = (value: unknown): boolean => typeof value === 'function'

export const NAME: Rule = ['a name', isName]
export const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean']
export const SCOPE: Rule = ['a function such as q => q.where(…)', isFunction]
export const oneOf = (...values: string[]): Rule => [
  values.map(show).join(' or '),
  (value) => values.includes(value as string),
]

export function check(decorator: string, options: object, rules: Record<string, Rule>): void {
  if (typeof options === 'function' || options instanceof Model || options === null) {
    throw new ConfigurationError(
      `@${decorator} takes its options in parentheses. Write @${decorator}() or @${decorator}({ … }).`,
    )
  }
  checkOptions(`@${decorator}()`, options, Object.keys(rules), ConfigurationError)
  for (const [name, value] of Object.entries(options)) {
    const [wanted, test] = rules[name]
    if (value !== undefined && !test(value)) {
      throw new ConfigurationError(`@${decorator}() got ${show(value)} for its option ${name}. Pass ${wanted}.`)
    }
  }
}
