import { AssociationTypeMismatch, InvalidArgument, type Issue, RecordNotSaved } from '@joinery/database'
import type { Definition } from '../declarations/definition.ts'
import { modelOf } from '../declarations/registry.ts'
import { read, write } from '../mapping/attribute.ts'
import type { Model } from '../types/forward.ts'
import { assign } from './attributes.ts'
import { fieldsOf } from './belongs-to.ts'
import { IS_INVALID } from './errors.ts'
import { checkNotRedirected } from './given-members.ts'
import { loadedOf, putLoaded } from './loaded-members.ts'
import { dropPendingRows, type Input, NestedRows, pendingRowsOf, setPendingRows } from './nested-rows.ts'
import { pendingOf, setPending } from './pending-members.ts'

// How the attributes of a form reach a record. `update` throws at the first value that it cannot take. `submit` leaves that
// value out and goes on, so that a person learns of every mistake at once.

/** Throws `error`, or under `submit` notes the issue. */
export function refuse(refused: Issue[] | undefined, issue: Issue, error: () => Error): void {
  if (!refused) throw error()
  refused.push(issue)
}

/** Calls `take` with the columns of the input, less any that it refuses. */
export function withColumns<T>(model: Definition, { attributes, refused }: Input, take: (columns: object) => T): T {
  const columns = Object.fromEntries(Object.entries(attributes).filter(([name]) => !model.associations.has(name)))
  // A <select> with nothing chosen sends empty text, which a text column would keep as a key.
  for (const field of model.belongsToAssociations.flatMap(fieldsOf))
    if (refused && columns[field.name] === '') columns[field.name] = null
  for (;;) {
    try {
      return take(columns)
    } catch (error) {
      const property = error instanceof InvalidArgument ? error.property : undefined
      if (!refused || property === undefined || !Object.hasOwn(columns, property)) throw error
      refused.push({ path: [property], code: 'invalid', message: IS_INVALID })
      delete columns[property]
    }
  }
}

/** Assigns the associations of the input, less any whose value is refused. */
export function assignAssociations(record: Model, { attributes, refused }: Input, call: string): void {
  for (const [name, value] of Object.entries(attributes)) {
    const association = modelOf(record).associations.get(name)
    if (!association) continue
    try {
      checkNotRedirected(association, attributes)
      assign(record, { [name]: value }, call)
    } catch (error) {
      const isOfValue = [InvalidArgument, AssociationTypeMismatch, RecordNotSaved].some((each) => error instanceof each)
      const refusal = value instanceof NestedRows ? value.refusal : IS_INVALID
      if (!refused || !isOfValue || !(refusal ?? (error as InvalidArgument).property)) throw error
      refused.push({ path: [name], code: 'invalid', message: refusal ?? IS_INVALID })
      continue
    }
    const pending = value === undefined ? undefined : pendingRowsOf(record, association)
    if (pending) setPendingRows(record, association, { ...pending, refused })
  }
}

/** Gives a function that puts back what these properties have now. */
export function remember(record: Model, names: readonly string[]): () => void {
  const { columns, associations } = modelOf(record)
  const linked = names.flatMap((name) => associations.get(name) ?? [])
  const fields = [...names.flatMap((name) => columns.get(name) ?? []), ...linked.flatMap(fieldsOf)]
  const values = fields.map((field) => read(record, field))
  const states = linked.map((each) => ({ pending: pendingOf(record, each), loaded: loadedOf(record, each) }))
  return () => {
    for (const [at, association] of linked.entries()) {
      setPending(record, association, states[at].pending)
      if (association.foreignKey) putLoaded(record, association, states[at].loaded)
    }
    for (const [at, field] of fields.entries()) write(record, field, values[at])
  }
}

/** Takes back the nested rows among the attributes that a record was given. */
export function dropRowsOf(record: Model, attributes: Input['attributes']): void {
  for (const [name, value] of Object.entries(attributes)) {
    const association = modelOf(record).associations.get(name)
    if (association && pendingRowsOf(record, association)?.given === value) dropPendingRows(record, association)
  }
}
