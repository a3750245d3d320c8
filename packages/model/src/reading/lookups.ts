import { type Awaitable, mixedFormatsVersion, type Row, type Statement } from '@joinery/database'
import type { Mapping } from '../mapping/mapping.ts'
import type { Path } from '../mapping/path.ts'
import { knownMapping } from '../mapping/schema-view.ts'
import type { Column } from '../mapping/table.ts'
import { hasLimitOrOffset, type Query } from '../query/query.ts'
import { selfChecks } from '../shortcuts.ts'
import { dialectOf } from '../sql/dialect.ts'
import type { Shape } from '../sql/select.ts'
import { answerTo, readRows, selectStatement } from './statement.ts'

// The commonest reads, `find` and one owner's members, differ from call to call in one integer. Building their
// statement takes half as long as SQLite takes to answer, so the first call's statement is kept for the rest.

interface Known {
  readonly statement: Statement
  readonly mixed: number
}

interface Lookup {
  readonly mapping: Mapping
  readonly known: WeakMap<object, Known>
  readonly key: unknown
}

const statements = new WeakMap<Mapping | Path, WeakMap<object, Known>>()

function lookupOf(query: Query): Lookup | undefined {
  const { model, source, conditions, orders } = query
  const isVaried =
    orders.length > 0 || query.reordered || query.reversed || query.distinct || query.lock || query.usePrimary
  const mapping =
    isVaried || hasLimitOrOffset(query) || model.defaultScopes.length > 0 ? undefined : knownMapping(model)
  if (!mapping) return undefined
  if (!source) {
    const only = conditions[0]
    const isByKey = conditions.length === 1 && only.is === 'key' && mapping.key.length === 1
    return isByKey ? lookupBy(mapping, mapping, mapping.key[0], only.values[0]) : undefined
  }
  const path = source.owner && conditions.length === 0 && mapping.view.knownPath(source.membership.association, model)
  return path && !path.isScoped && !path.hasInexactKeys
    ? lookupBy(mapping, path, path.hops[0].to, path.keyOf(source.owner))
    : undefined
}

function lookupBy(mapping: Mapping, source: Mapping | Path, column: Column, key: unknown): Lookup | undefined {
  if (!Number.isSafeInteger(key) || dialectOf(mapping.view).isTooWide(column, key)) return undefined
  const known = statements.get(source) ?? statements.set(source, new WeakMap()).get(source)
  return { mapping, known: known as Lookup['known'], key }
}

/**
 * Reads some columns of a query's rows. Calls may pass the same `name` only if their `shapeOf` gives the same shape.
 */
export function readShaped<T>(
  query: Query,
  name: object | undefined,
  shapeOf: (mapping: Mapping) => Shape | undefined,
  finish: (mapping: Mapping, rows: Row[]) => T,
): Awaitable<T> {
  const lookup = name && lookupOf(query)
  const known = lookup?.known.get(name as object)
  const buildAndRead = ({ isRetry = false } = {}): Awaitable<T> =>
    readRows(
      query,
      (builder, rows) => {
        const { mapping } = rows
        const step = selectStatement(builder, query, rows, shapeOf(mapping))
        const { statement, parameters } = step
        if (lookup?.mapping === mapping) {
          const isByKeyAlone = parameters.length === 1 && parameters[0] === lookup.key
          if (
            selfChecks.statementCache &&
            known?.mixed === mixedFormatsVersion() &&
            !(isByKeyAlone && known.statement.sql === statement.sql)
          )
            throw new Error(`A lookup would run the wrong statement:\n${known.statement.sql}\n${statement.sql}`)
          if (isByKeyAlone) lookup.known.set(name as object, { statement, mixed: mixedFormatsVersion() })
        }
        return { step, finish: (found) => finish(mapping, found) }
      },
      undefined,
      { isRetry },
    )
  if (!lookup || known?.mixed !== mixedFormatsVersion() || selfChecks.statementCache) return buildAndRead()
  const { mapping, key } = lookup
  const step = { statement: known.statement, parameters: [key] }
  return answerTo(
    mapping.view,
    step,
    (found) => finish(mapping, found),
    () => buildAndRead({ isRetry: true }),
  )
}
