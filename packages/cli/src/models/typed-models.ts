import { type Database, engineOf } from '@joinery/database'
import { definitionOf } from '@joinery/model'
import { type LiveState, tablesOf } from '@joinery/schema'
import type { LoadedModel } from '../project/models.ts'
import type { TypedModel, TypedProperty } from './check-types.ts'
import { ownFields } from './subclasses.ts'
import { findTable, typedColumns } from './tables.ts'

const labelsOf = (values: object): string[] => (Array.isArray(values) ? values : Object.keys(values))

/** A vector is a list of numbers. A type from `defineType` may be anything, as JSON may, and `@column` checks it. */
function convertedType(type: unknown): Partial<TypedProperty> {
  if (type === 'vector') return { kind: 'float', array: true }
  return typeof type === 'object' ? { kind: 'json', array: false, labels: undefined } : {}
}

/** The models that are written in TypeScript, each with what the database says of its properties. */
export async function typedModels(
  models: readonly LoadedModel[],
  db: Database,
  structure: LiveState['structure'],
): Promise<TypedModel[]> {
  const tables = tablesOf(structure)
  const typed: TypedModel[] = []
  for (const model of models.filter(({ file }) => file.endsWith('ts'))) {
    const definition = definitionOf(model.Class)
    const { name, table: tableName, inheritance } = definition
    const fields = ownFields(definition).filter(({ key }) => typeof key === 'string')
    const isSubclass = inheritance !== undefined && inheritance.base !== definition
    const info = await engineOf(db).table(tableName)
    if (!info) continue
    const columns = typedColumns({ info, columns: findTable(tables, tableName)?.columns }, db.dialect)
    const properties = fields.flatMap((field): TypedProperty[] => {
      const column = columns.find((each) => each.name === field.column)
      if (!column) return []
      return [
        {
          ...column,
          property: field.name,
          label: `${tableName}.${column.name}`,
          kind: field.options.type === 'json' || field.options.type === 'integer' ? field.options.type : column.kind,
          bigint: field.options.type === 'bigint',
          labels: field.options.values ? labelsOf(field.options.values) : column.labels,
          ...convertedType(field.options.type),
          // The catalog reports a generated or view column as nullable whatever its expression gives, so the answer is
          // unknown. A subclass's column must allow NULL for the rows of other classes, even if its own never hold one.
          nullable: column.nullable && (column.generated || info.isView || isSubclass) ? undefined : column.nullable,
        },
      ]
    })
    typed.push({ ...model, name, properties })
  }
  return typed
}
