import { type ColumnInfo, ConfigurationError, engineOf, JoineryError, show, underscore } from '@joinery/database'
import type { Context } from '../project/context.ts'
import { withDatabaseToRead } from '../project/databases.ts'
import type { DeclaredClass } from '../project/models.ts'
import { decoratedProperties, textOption } from '../project/outline.ts'

/** The column that a foreign key to a model points at. */
export interface ModelKey {
  /** Its name, if `@model` has a `primaryKey`, which need not be the table's. */
  readonly declared: string | undefined
  /** Undefined if the database does not tell, as when the table's migration has not run. */
  readonly column: ColumnInfo | undefined
}

/** Finds a model's key without running the model, and refuses one that no foreign key of one column can point at. */
export async function readModelKey(context: Context, model: DeclaredClass, table: string): Promise<ModelKey> {
  const refuse = (problem: string): never => {
    throw new ConfigurationError(`${problem} Nothing was written.`)
  }
  const declared = declaredKey(model.base ?? model)
  const info = await withDatabaseToRead(context, async (db) => engineOf(db).table(table)).catch((error) => {
    if (!(error instanceof JoineryError)) throw error
  })
  const names = declared ?? info?.primaryKey ?? []
  if (info?.isView) refuse(`${model.name} reads the view ${show(table)}, and a foreign key can only point at a table.`)
  if (names.length > 1) {
    refuse(
      `The key of ${model.name} has several columns (${names.join(', ')}), and an association follows one. ` +
        'Write the association yourself, with a unique column as its primaryKey.',
    )
  }
  const column = info?.columns.find(({ name }) => name === names[0])
  if (info && ![info.primaryKey, ...info.uniqueKeys].some((key) => key.length === 1 && key[0] === (names[0] ?? 'id'))) {
    refuse(
      `A foreign key needs a unique column to point at, and ${show(table)} has no unique index on ${show(names[0] ?? 'id')}. Add one, and migrate.`,
    )
  }
  return { declared: declared?.[0], column }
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
