import { type DialectName, dialectOfUrl } from '@joinery/database'

export interface TableName {
  readonly schema: string
  readonly name: string
  /** SQL finds the table by its name alone. */
  readonly isVisible: boolean
}

/**
 * The patterns of the `ignore` setting. `*` stands for any characters. `name` is a schema, or a table that needs no
 * schema before it. `schema.name` is a table in that schema, and `schema.*` is the whole schema.
 */
export class IgnoreList {
  readonly patterns: readonly string[]
  readonly #matchers: readonly { whole: RegExp; parts: RegExp[]; pattern: string }[]

  constructor(patterns: readonly string[] = [], { ignoreCase = false } = {}) {
    const toRegExp = (text: string): RegExp =>
      new RegExp(`^${text.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '.*')}$`, ignoreCase ? 'is' : 's')
    this.patterns = patterns
    this.#matchers = patterns.map((pattern) => ({
      pattern,
      whole: toRegExp(pattern),
      parts: pattern.split(/\.(?=[^.]*$)/).map(toRegExp),
    }))
  }

  /** A pattern for tables, such as `p*`, must not take the project's whole schema with it by chance. */
  hasSchema(name: string, { isDefault = false } = {}): boolean {
    return this.#matchers.some(({ pattern, whole, parts }) =>
      pattern.endsWith('.*') ? parts[0].test(name) : whole.test(name) && !(isDefault && pattern.includes('*')),
    )
  }

  /** Whether a pattern names the table itself. A table is also ignored with its schema. */
  hasTable({ schema, name, isVisible }: TableName): boolean {
    return this.#matchers.some(
      ({ whole, parts }) =>
        (isVisible && whole.test(name)) || (parts.length === 2 && parts[0].test(schema) && parts[1].test(name)),
    )
  }
}

/** Says what is wrong with a pattern, and how to mend it. Undefined for a good one. */
export function faultOfPattern(pattern: string): string | undefined {
  const parts = pattern.split('.')
  if (/^\*+(\.\*+)?$/.test(pattern)) return 'matches everything. Name the schemas or tables'
  if (parts.length > 2 || parts.some((part) => part === '' || part !== part.trim()))
    return "is no name. Write it like 'pgboss', 'auth.users' or 'tmp_*'"
  const sign = /[%?!,|^"'`/\\[\]{}]/.exec(pattern)?.[0]
  return sign && `has a ${sign}. Give each name by itself, with no quotes, and write * for any characters`
}

/** The schema of a table whose name has none, and whether the case of a name counts. */
const NAMING: Record<DialectName, { defaultSchema: string; ignoreCase: boolean }> = {
  mysql: { defaultSchema: '', ignoreCase: false },
  postgres: { defaultSchema: 'public', ignoreCase: false },
  sqlite: { defaultSchema: 'main', ignoreCase: true },
}

/** Whether a table is ignored, going by its name alone as a model spells it: `jobs`, or `auth.users`. */
export function isIgnored(
  { ignore, url }: { readonly ignore?: readonly string[] | undefined; readonly url: string },
  table: string,
): boolean {
  const { defaultSchema, ignoreCase } = NAMING[dialectOfUrl(url)]
  const list = new IgnoreList(ignore, { ignoreCase })
  const [name, schema = defaultSchema] = table.split('.').toReversed()
  const isDefault = schema === defaultSchema
  return list.hasSchema(schema, { isDefault }) || list.hasTable({ schema, name, isVisible: isDefault })
}
