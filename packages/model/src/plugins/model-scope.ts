import { type Awaitable, ConfigurationError, InvalidArgument, isRunUsed, RecordNotUnique } from '@joinery/database'
import type { Definition, Field } from '../declarations/definition.ts'
import type { Next, PluginFactory } from '../declarations/plugin.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import { allOf, type Condition, equalitiesOf, flattened, isNarrowed, type Query, queryWith } from '../query/query.ts'
import { isNew, setValue } from '../records/state.ts'
import { checkPointedAt } from '../sql/conditions.ts'
import { ownTransaction } from '../writing/own-transaction.ts'
import { type Insert, isComputedByDatabase, type RowWrite, type Update, type Written } from '../writing/write.ts'

// `@model({ scope })` puts conditions on every query of the model, which is how rows are kept to their tenant. The
// scope's equalities fix their columns: a new row gets those values, and no write may give another. A subclass has the
// scopes of its ancestors too.

/** Calls a user's scope with a relation. `subject` names the scope in errors. */
type RunScope = (all: Query, scope: unknown, subject: string) => Query

type Equality = readonly [Field, unknown]

export const modelScope =
  (run: RunScope): PluginFactory =>
  (model) => {
    const scopes = model.options.flatMap(({ scope }) => scope ?? [])
    if (scopes.length === 0) return undefined
    let lastConditions: readonly Condition[] | undefined

    const conditions = (): readonly Condition[] => {
      lastConditions = scopes.flatMap((scope) => conditionsOf(run(allOf(model), scope, `The scope of ${model.name}`)))
      return lastConditions
    }

    /** A record in hand is saved even where the scope cannot run, unless the save may write one of the scope's columns. */
    const equalitiesFor = ({ values, isBulk, mapping }: Update): Equality[] => {
      try {
        return equalitiesToWrite(conditions())
      } catch (error) {
        const fixed = lastConditions
          ? equalitiesIn(lastConditions).map(([field]) => field)
          : fieldsNamedIn(model, scopes)
        if (isBulk || !fixed || fixed.some(({ index }) => values.has(mapping.attributes[index]))) throw error
        return []
      }
    }

    return {
      defaultScope: { kind: 'access', conditions, hint: () => `The scope of ${model.name} may hide it.` },
      forRows: (mapping) => ({
        fill(record) {
          if (!isNew(record)) return
          for (const [{ index }, value] of equalitiesToWrite(conditions())) {
            const attribute = mapping.attributes[index]
            if (read(record, attribute) === undefined)
              setValue(record, attribute, attribute.codec.fit(value), mapping.view.engine.session)
          }
        },
        write(write, next) {
          if (write.kind === 'insert') return insertInScope(write, conditions(), next)
          if (write.kind === 'update' && !(write.isBulk && write.query.skippedScopes.includes('access'))) {
            for (const [{ index }, fixed] of equalitiesFor(write)) {
              const attribute = mapping.attributes[index]
              checkFixed(model, attribute, fixed, write.values.get(attribute))
            }
          }
          return next(write)
        },
      }),
    }
  }

/** For scopes that have never run: the columns that are keys of an object in their text, unless that shows none. */
function fieldsNamedIn({ columns, associations }: Definition, scopes: readonly unknown[]): Field[] | undefined {
  const keys = scopes.map((scope) =>
    Array.from(`${scope}`.matchAll(/[{,]\s*['"]?([\w$]+)['"]?\s*(?=[:,}])/g), ([, key]) => key),
  )
  const fields = keys.map((names) =>
    names.flatMap((name) => columns.get(name) ?? associations.get(name)?.foreignKey ?? []),
  )
  return fields.every(({ length }) => length > 0) ? fields.flat() : undefined
}

function conditionsOf(query: Query): readonly Condition[] {
  if (!isNarrowed(queryWith(query, { conditions: [] })) && query.preloads.length === 0 && !query.lock)
    return query.conditions
  throw new ConfigurationError(
    `The scope of ${query.model.name} may hold conditions only. Move its order, limit or preload to a static method.`,
  )
}

function equalitiesIn(conditions: readonly Condition[]): Equality[] {
  const all = flattened('and', conditions)
  const keys = all.flatMap((each): Equality[] =>
    each.is === 'points' && Array.isArray(each.keys) && each.keys.length === 1
      ? [[each.association.foreignKey as Field, each.keys[0]]]
      : [],
  )
  return [...equalitiesOf(all).map(({ field, test }): Equality => [field, test]), ...keys]
}

/** A record in the scope gives its key to new rows, and so must be of their database. */
function equalitiesToWrite(conditions: readonly Condition[]): Equality[] {
  if (isRunUsed) for (const each of flattened('and', conditions)) if (each.is === 'points') checkPointedAt(each)
  return equalitiesIn(conditions)
}

function checkFixed(model: Definition, attribute: Attribute, fixed: unknown, given: unknown): void {
  const { name, codec } = attribute
  if (given === undefined || (!isComputedByDatabase(given) && attribute.isSame(given, codec.fit(fixed)))) return
  throw new InvalidArgument(
    `${model.name}.${name} is fixed by the model's scope, so another value cannot be written. Leave it out, or write where the scope allows it.`,
    { property: name },
  )
}

function insertInScope(insert: Insert, conditions: readonly Condition[], next: Next<RowWrite>): Awaitable<Written> {
  const { mapping, rows, defaults, upsert } = insert
  const { model } = mapping
  for (const [{ index }, fixed] of equalitiesToWrite(conditions)) {
    const attribute = mapping.attributes[index]
    const value = attribute.codec.fit(fixed)
    if (defaults.has(attribute) && !attribute.isSame(defaults.get(attribute), value)) {
      throw new InvalidArgument(
        `The scopes of ${model.name} and its ancestors ask for two values of ${attribute.name}, so it could not read the new row. Give the ancestor's scope a list of the values, or move it to a subclass.`,
        { property: attribute.name },
      )
    }
    defaults.set(attribute, value)
    for (const row of rows) checkFixed(model, attribute, fixed, row[index])
  }
  if (!upsert) return next(insert)
  upsert.where.push(...conditions)
  return ownTransaction(model.engine, async () => {
    const written = await next(insert)
    if (written.count === rows.length) return written
    throw new RecordNotUnique(
      `${model.name}.upsertAll matched a row outside the model's scope, so nothing was written. Put the scope's columns in the unique index and in uniqueBy.`,
    )
  })
}
