import {
  ConfigurationError,
  didYouMean,
  joinTableName,
  pluralize,
  show,
  singularize,
  underscore,
} from '@joinery/database'
import { Model } from '@joinery/model'
import { CannotInsertError, ClassEditor, hasMember } from '../generate/add-member.ts'
import { fileOf, joinTableCode, usableJoinTableName } from '../generate/migration-source.ts'
import { readModelKey } from '../generate/model-key.ts'
import { type PlannedAssociation, toSnakeCase } from '../generate/model-plan.ts'
import { associationCode } from '../generate/model-source.ts'
import { withoutSchema } from '../generate/stored-table.ts'
import { type Context, type Outcome, UsageError } from '../project/context.ts'
import { displayPath, type FileChange, writeAllOrNone } from '../project/files.ts'
import { newMigrationPath } from '../project/migrations.ts'
import { type DeclaredClass, type DeclaredClasses, declaredClasses } from '../project/models.ts'
import { findClosingBracket, NAME, textOption } from '../project/outline.ts'
import type { Project } from '../project/project.ts'

/** One side of the many-to-many association, parsed from an argument such as `Person.properties`. */
interface JoinSide {
  readonly owner: DeclaredClass
  readonly property: string
  readonly table: string
  /** The join table's column that an association expects for this model. */
  readonly defaultColumn: string
  /** The column that the model's `primaryKey` option names. */
  readonly key?: string | undefined
}

export async function generateJoin(
  context: Context,
  given: readonly string[],
  flags: { table?: string; position?: boolean },
): Outcome {
  const { project, output } = context
  const declared = declaredClasses(project)
  const sides: JoinSide[] = []
  for (const side of given.map((text) => readSide(text, declared))) {
    const key = await readModelKey(context, side.owner, { table: side.table, forAssociation: true })
    sides.push({ ...side, key: key.declared })
  }
  const [one, other] = sides
  const { table, columns, call } = planTable(one, other, flags, project)
  checkLength(context, table)
  const isDefaultTable = table === joinTableName(one.table, other.table)
  const additions = [
    [one, other],
    [other, one],
  ].map(([near, far], at) => {
    const association: PlannedAssociation = {
      property: near.property,
      kind: 'hasAndBelongsToMany',
      target: far.owner.name,
      options: {
        joinTable: isDefaultTable ? undefined : table,
        foreignKey: columns[at] === near.defaultColumn ? undefined : columns[at],
        associationForeignKey: columns[1 - at] === far.defaultColumn ? undefined : columns[1 - at],
        position: flags.position && at === 0 ? 'position' : undefined,
      },
    }
    refuseSharedTable(near.owner, far.owner, isDefaultTable ? [undefined, table] : [table])
    return { owner: near.owner, target: far.owner, association }
  })
  const migration = { path: await newMigrationPath(project, `create_${toSnakeCase(table)}`), text: fileOf([call]) }

  const edits = new Map<string, FileChange>()
  for (const { owner, target, association } of additions) {
    const { file: path, outline } = owner
    try {
      edits.set(path, {
        path,
        before: outline.text,
        text: new ClassEditor(owner, edits.get(path)?.text).addAssociation(association, target).text,
      })
    } catch (error) {
      if (!(error instanceof CannotInsertError)) throw error
      output.failure(new Error(`Cannot add to ${displayPath(path)}, because ${error.message}. Nothing was changed.`))
      output.line(`To add the link by hand, put this in a new migration:\n\n  ${call}`)
      for (const { owner, association } of additions)
        output.line(
          `\nAnd this in ${owner.name}, in ${displayPath(owner.file)}:\n\n  ${associationCode(association).join('\n  ')}`,
        )
      return false
    }
  }
  writeAllOrNone([migration, ...edits.values()])
  output.file('create', displayPath(migration.path))
  for (const path of edits.keys()) output.file('update', displayPath(path))
  return true
}

function readSide(text: string, declared: DeclaredClasses): JoinSide {
  const [, name, property] = new RegExp(`^(${NAME})\\.(${NAME})$`, 'u').exec(text) ?? []
  if (!name) throw new UsageError(`${show(text)} is not of the form Model.property. Write it like Post.tags.`)
  const owner = declared.get(name)
  if (!owner) {
    const hint = didYouMean(name, declared.keys()) || ' Write it with `joinery generate model`.'
    throw new ConfigurationError(`The models' folder exports no class ${name}, so nothing was written.${hint}`)
  }
  if (!owner.model) {
    throw new ConfigurationError(
      `Cannot tell the table of ${name} without running it, so nothing was written. Give it @model(), with any name and table as plain text.`,
    )
  }
  if (property in Model.prototype || property === 'then' || hasMember(owner, property))
    throw new ConfigurationError(`${text} exists already, so nothing was written. Choose another name.`)
  return {
    owner,
    property,
    table: owner.model.table,
    defaultColumn: `${toSnakeCase(owner.model.name.replace(/.*::/, ''))}_id`,
  }
}

function planTable(
  one: JoinSide,
  other: JoinSide,
  { table: named, position }: { table?: string; position?: boolean },
  project: Project,
): { table: string; columns: string[]; call: string } {
  if (named !== undefined && toSnakeCase(named) === '')
    throw new UsageError(`${show(named)} cannot be the table's name.`)
  const isSelf = one.defaultColumn === other.defaultColumn || one.table === other.table
  // In a self-join, each column is named for the association that lists its rows.
  const roles = [other, one].map(({ property }) => singularize(underscore(property)))
  if (isSelf && roles[0] === roles[1])
    throw new UsageError('The two ends need different names, as in User.following User.followers.')
  const columns = isSelf ? roles.map((role) => `${role}_id`) : [one.defaultColumn, other.defaultColumn]
  const table =
    named ??
    (isSelf
      ? joinTableName(pluralize(roles[0]), pluralize(roles[1]))
      : usableJoinTableName(one.table, other.table, project))
  const ends = [one, other].map((side, at) => ({ ...side, column: columns[at] }))
  return { table, columns, call: joinTableCode(table, ends, position) }
}

/** SQLite and MySQL take a name of 64 characters, and PostgreSQL one of 63 bytes. */
function checkLength({ output }: Context, table: string): void {
  const name = withoutSchema(table)
  if ([...name].length > 64)
    throw new UsageError(`${show(table)} is too long for a table's name. Give a shorter one with --table.`)
  if (Buffer.byteLength(name) > 63)
    output.warning(`${show(table)} is too long a name for PostgreSQL. To run there, give a shorter one with --table.`)
}

/** Refuses a second association over the same join table, which would show the members of the first. */
function refuseSharedTable(
  { name, outline, body }: DeclaredClass,
  target: DeclaredClass,
  spellings: readonly (string | null | undefined)[],
): void {
  const { code } = outline
  for (const { 0: start, index } of code.slice(0, body?.[1] ?? 0).matchAll(/@hasAndBelongsToMany(<\w+>)?\(/g)) {
    const open = index + start.length - 1
    const close = findClosingBracket(code, open) ?? open
    const field = new RegExp(`(${NAME})[!?]?\\s*:\\s*Collection<(${NAME})>`, 'u').exec(code.slice(close))
    const hasSameTarget = index > Number(body?.[0]) && field?.[2] === target.name
    if (!hasSameTarget || !spellings.includes(textOption(outline, [open, close], 'joinTable'))) continue
    throw new ConfigurationError(
      `${name}.${field[1]} uses that join table already, so nothing was written. Name another with --table.`,
    )
  }
}
