import { isIgnored, oneLine, readStructure, type TableStructure, tablesOf } from '@joinery/schema'
import { modelFile } from '../generate/model-source.ts'
import { otherOmissions, warnOfUnreadable } from '../models/tables.ts'
import type { Context, Outcome } from '../project/context.ts'
import { withDatabaseToRead } from '../project/databases.ts'
import { displayPath, writeIfAbsent } from '../project/files.ts'
import { declaredClasses } from '../project/models.ts'
import { inferModels } from '../pull/infer-models.ts'

/** The tables in which other tools list their migrations. */
const HISTORIES =
  /(^|\.)((_prisma|django|__drizzle|knex|kysely)_migrations?(_lock)?|flyway_schema_history|alembic_version|SequelizeMeta)$/

export async function pull(context: Context): Outcome {
  const { project, output } = context
  const { structure, dialect } = await withDatabaseToRead(context, async (db) => ({
    structure: await readStructure(db, project),
    dialect: db.dialect,
  }))
  // A key that a dump leaves out still says where its column points, so that no guess is made from the column's name.
  const withAllKeys = (table: TableStructure): TableStructure => {
    const omitted = (table.omittedForeignKeys ?? []).map((key) =>
      isIgnored(project, key.toTable) ? { ...key, toTable: `the ignored table ${key.toTable}` } : key,
    )
    return { ...table, foreignKeys: [...table.foreignKeys, ...omitted] }
  }
  const tables = tablesOf(structure)
    .filter(({ name }) => !HISTORIES.test(name))
    .map(withAllKeys)
  const declared = declaredClasses(project)
  const { models, warnings } = inferModels(tables, { dialect, declared })
  for (const plan of models) {
    const { path, text } = modelFile(project, plan, declared)
    output.file(writeIfAbsent(path, text) ? 'create' : 'keep', displayPath(path))
  }
  const others = structure.parts.flatMap((part) => {
    if (part.is === 'table') return HISTORIES.test(part.name) ? [`${part.name} (another tool's history)`] : []
    return /view$|^virtual table$/.test(part.kind) ? [`${part.kind} ${part.name}`] : []
  })
  others.push(...otherOmissions(structure).filter((each) => /^((foreign )?table|(materialized )?view) /.test(each)))
  if (others.length > 0) warnings.push(`These got no model: ${others.join('; ')}.`)
  warnOfUnreadable(output, structure)
  for (const warning of warnings) output.warning(oneLine(warning))
  if (models.length === 0) output.line(`There is no table to write a model for in ${project.databaseName}.`)
  return true
}
