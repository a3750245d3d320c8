import { InvalidArgument, type Issue } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { Definition } from '../declarations/definition.ts'
import { definitionOf } from '../declarations/registry.ts'
import type { Attribute } from '../mapping/attribute.ts'
import { type SchemaView, withSchema } from '../mapping/schema-view.ts'
import { destroyFlag, isBlankField } from '../reading/nested-members.ts'
import { IS_INVALID } from '../records/errors.ts'
import { NestedRows } from '../records/nested-rows.ts'
import { checkNames, isBody, permit } from '../records/permit.ts'
import type { InputSchema, Permitted, PermittedInput, PermittedOutput } from '../types/forms.ts'
import type { ModelClass } from '../types/models.ts'
import type { Model } from './model.ts'

/**
 * A Standard Schema that picks what `permit` would, and casts it. It runs no rule: pass its output to `submit`, `create`
 * or `update`.
 *
 *     procedure.input(inputSchema(Person, 'name', 'age')).mutation(({ input }) => Person.create(input))
 */
export function inputSchema<T extends Model, const Names extends readonly Permitted<T>[]>(
  Class: ModelClass<T>,
  ...names: Names
): InputSchema<PermittedInput<T, Names[number]>, PermittedOutput<T, Names[number]>> {
  const model = definitionOf(Class)
  // A schema is made as its module loads, when the classes that its nested rows need may not be there yet.
  checkNames(
    model,
    names.filter((name) => typeof name === 'string'),
    'inputSchema',
  )
  const validate = (body: unknown): unknown => {
    if (!isBody(body)) return { issues: [{ path: [], code: 'invalid', message: 'is not an object' }] }
    const permitted = permit(model, body, names)
    return withSchema(model, (view) => {
      const caster = new Caster(view)
      const value = caster.attributes(model, permitted, [])
      return caster.issues.length > 0 ? { issues: caster.issues } : { value }
    })
  }
  return { '~standard': { version: 1, vendor: 'joinery', validate: validate as never } }
}

type Path = Issue['path']

/** Casts permitted values, and notes those that cannot be. */
class Caster {
  readonly issues: Issue[] = []
  readonly #view: SchemaView

  constructor(view: SchemaView) {
    this.#view = view
  }

  attributes(model: Definition, given: Readonly<Record<string, unknown>>, path: Path): Record<string, unknown> {
    const { attributes } = this.#view.mapping(model)
    const cast = (name: string, value: unknown): unknown => {
      const [field, association] = [model.columns.get(name), model.associations.get(name)]
      if (field) return this.#column(attributes[field.index], value, [...path, name])
      if (association) return this.#association(association, value, [...path, name])
      return destroyFlag(value) ?? this.#refuse([...path, name])
    }
    return Object.fromEntries(Object.entries(given).map(([name, value]) => [name, cast(name, value)]))
  }

  #column(attribute: Attribute, value: unknown, path: Path): unknown {
    try {
      const message = attribute.errorFor(value)
      return message ? this.#refuse(path, message) : attribute.codec.fit(value)
    } catch (error) {
      if (error instanceof InvalidArgument) return this.#refuse(path)
      throw error
    }
  }

  #association(association: Association, value: unknown, path: Path): unknown {
    if (!(value instanceof NestedRows) && !association.isCollection) return value === null ? null : this.#refuse(path)
    const { target } = association
    const [key] = this.#view.mapping(target).key
    if (!(value instanceof NestedRows)) {
      if (!Array.isArray(value)) return this.#refuse(path)
      return value.flatMap((id, at) => (isBlankField(id) ? [] : [this.#column(key, id, [...path, at])]))
    }
    if (value.refusal) return this.#refuse(path, value.refusal)
    const rows = value.rows.map(({ index, attributes, field }) => {
      const id = field?.(key.name)
      const row = { ...attributes, [key.name]: id }
      if (isBlankField(id)) delete row[key.name]
      return { index, attributes: this.attributes(target, row, index === undefined ? path : [...path, index]) }
    })
    return new NestedRows(rows, value)
  }

  #refuse(path: Path, message = IS_INVALID): undefined {
    this.issues.push({ path, code: 'invalid', message })
  }
}
