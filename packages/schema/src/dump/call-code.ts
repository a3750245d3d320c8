import { isPlainObject, sql } from '@joinery/database'
import { defineMigration, type Migration } from '../api/migration.ts'
import { blockCode, callCode, columnCode, indent, migrationCode, sqlCode, statementCode } from '../source/code.ts'
import { Expression, type PlainCall } from '../structure/commands-for.ts'

// Turns calls as data into a migration: as the text of a file, or in memory.

/** The import line and the default export of a migration file, with an empty line between the groups. */
export function codeOfCalls(groups: readonly (readonly PlainCall[])[]): { imports: string; code: string } {
  let usesSql = false
  const toExpression = (text: string): unknown => {
    usesSql = true
    return sqlCode(text)
  }
  const codeOf = (receiver: string, { name, args: given, block = [], directions }: PlainCall): string[] => {
    if (directions) {
      const methods = Object.entries(directions).flatMap(([direction, calls]) => {
        const body = calls.flatMap((each) => codeOf('await schema', each))
        return body.length === 0 ? [] : [`async ${direction}(schema) {`, ...indent(body), '},']
      })
      return [`${receiver}.${name}({`, ...indent(methods), '})']
    }
    const args = withStatements(name, given).map((arg) => withExpressions(arg, toExpression))
    if (name === 'column') return [columnCode(`${args[0]}`, `${args[1]}`, Object(args[2]))]
    const body = block.flatMap((each) => codeOf('t', each))
    return blockCode(callCode(`${receiver}.${name}`, ...args), body)
  }
  const body = groups.flatMap((group, at) => [...(at > 0 ? [''] : []), ...group.flatMap((call) => codeOf('m', call))])
  return { imports: `import { defineMigration${usesSql ? ', sql' : ''} } from 'joinery'`, code: migrationCode(body) }
}

export function migrationOfCalls(calls: readonly PlainCall[]): Migration {
  const apply = (target: object, { name, args, block, directions }: PlainCall): unknown => {
    const inTurn = (list: readonly PlainCall[]) => async (schema: object) => {
      for (const each of list) await apply(schema, each)
    }
    return Reflect.apply(Reflect.get(target, name), target, [
      ...args.map((arg) => withExpressions(arg, (text) => sql.raw(text))),
      ...(block ? [(t: object) => applyAll(t, block)] : []),
      ...(directions ? [{ up: inTurn(directions.up), down: inTurn(directions.down) }] : []),
    ])
  }
  const applyAll = (target: object, list: readonly PlainCall[]): void => {
    for (const each of list) apply(target, each)
  }
  return defineMigration({ change: (m) => applyAll(m, calls) })
}

function withExpressions(value: unknown, toExpression: (sql: string) => unknown): unknown {
  if (value instanceof Expression) return toExpression(value.sql)
  if (!isPlainObject(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withExpressions(item, toExpression)]))
}

/** Marks the arguments that are whole statements or queries, so that they keep their lines. */
function withStatements(name: string, args: readonly unknown[]): readonly unknown[] {
  const code = (text: unknown): unknown => (typeof text === 'string' ? statementCode(text) : text)
  if (name === 'execute') return [code(args[0])]
  if (!name.endsWith('View')) return args
  const [view, query, options] = args
  return [view, code(query), isPlainObject(options) ? { ...options, from: code(options.from) } : options]
}
