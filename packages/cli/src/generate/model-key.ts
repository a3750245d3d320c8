import { type ColumnInfo, ConfigurationError, show, underscore } from '@joinery/database'
import type { Context } from '../project/context.ts'
import type { DeclaredClass } from '../project/models.ts'
import { decoratedProperties, textOption } from '../project/outline.ts'
import { isUniqueIn, readStoredTable, withoutSchema } from './stored-table.ts'

/** The column that a foreign key to a model points at. */
export interface ModelKey {
  /** Its name, if `@model` has a `primaryKey`, which need not be the table's. */
  readonly declared: string | undefined
  /** Undefined if the database does not tell, as when the table's migration has not run. */
  readonly column: ColumnInfo | undefined
}

/** Whether the class, or the base of its table, has a property `id` of this type. */
export function hasIdOfType(model: DeclaredClass, type: 'number' | 'string'): boolean {
  const { outline, body } = model.base ?? model
  return new RegExp(String.raw`\bid!?: ${type}\b`).test(outline.code.slice(...(body ?? [])))
}

/**
 * Finds a model's key without running the model, and refuses one that no foreign key of one column can point at. Where
 * no association is written, a unique `id` will do in the place of a composite key.
 */
export async function readModelKey(
  context: Context,
  model: DeclaredClass,
  { table, forAssociation }: { table: string; forAssociation: boolean },
): Promise<ModelKey> {
  const refuse = (problem: string): never => {
    throw new ConfigurationError(`${problem} Nothing was written.`)
  }
  const declared = declaredKey(model.base ?? model)
  const { info, pending = [] } = (await readStoredTable(context, table)) ?? {}
  // Until such a migration has run, the model knows better than the database.
  const mayChange = pending.some((text) => text.includes(withoutSchema(table)))
  if (mayChange && !declared && hasIdOfType(model, 'number')) return { declared, column: undefined }

  const isUnique = (name: string): boolean => !info || mayChange || isUniqueIn(info, name)
  const columnNamed = (name: string): ColumnInfo | undefined => info?.columns.find((each) => each.name === name)
  if (info?.isView && !mayChange)
    refuse(`${model.name} reads the view ${show(table)}, and a foreign key can only point at a table.`)
  const names = declared ?? info?.primaryKey ?? []
  if (names.length > 1) {
    const hasId = info ? columnNamed('id') && isUnique('id') : hasIdOfType(model, 'number')
    if (hasId && !forAssociation) return { declared: 'id', column: columnNamed('id') }
    refuse(
      `The key of ${model.name} has several columns (${names.join(', ')}), and an association follows one. ` +
        'Write the association yourself, with a unique column as its primaryKey.',
    )
  }
  const [name = 'id'] = names
  if (!isUnique(name)) {
    refuse(
      `A foreign key needs a unique column to point at, and ${show(table)} has no unique index on ${show(name)}. Add one, and migrate.`,
    )
  }
  return { declared: declared?.[0], column: columnNamed(name) }
}

/** The columns of the `primaryKey` option, if it is there as plain text. */
function declaredKey(model: DeclaredClass): string[] | undefined {
  const { outline, options: [open, close] = [0, 0] } = model
  const option = /\bprimaryKey\s*:\s*(\[[\s,'"]*\]|['"] *['"])/d.exec(outline.code.slice(open, close))
  if (!option) return undefined
  const start = open + Number(option.indices?.[1]?.[0])
  return [...option[1].matchAll(/['"] *['"]/g)].map(({ 0: blank, index }) => {
    const name = outline.text.slice(start + index + 1, start + index + blank.length - 1)
    // The option may name a property or a column.
    for (const each of [model, ...model.ancestors]) {
      const found = decoratedProperties(each.outline, each).find(
        (it) => it.decorator === 'column' && it.property === name,
      )
      if (found) return textOption(each.outline, found.options, 'name') ?? underscore(name)
    }
    return name
  })
}
