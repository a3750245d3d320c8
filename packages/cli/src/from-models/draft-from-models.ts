import { ConfigurationError, type Database, type DialectName } from '@joinery/database'
import { type Definition, databaseOf, definitionOf, Model } from '@joinery/model'
import { callCode, isIgnored, type Structure } from '@joinery/schema'
import type { Draft, DraftOptions } from '../generate/draft.ts'
import { fileOf } from '../generate/migration-source.ts'
import { checkModel } from '../models/check-model.ts'
import type { Context } from '../project/context.ts'
import { wasRedirected } from '../project/databases.ts'
import { displayPath } from '../project/files.ts'
import { type LoadedModel, loadModels } from '../project/models.ts'
import { additionsCode } from './additions.ts'
import { KnownTables } from './known-tables.ts'
import { type Addition, additionTo, refuseUnexported, viewWarnings } from './missing.ts'
import { NeededFields } from './needed-fields.ts'
import { NeededSchema, propertyLabel } from './needed-schema.ts'
import { readPropertyTypes } from './property-types.ts'
import { storedRowWarnings } from './stored-rows.ts'
import { unpairedEndWarnings } from './unpaired-ends.ts'

/** On MySQL, the table `shop.items` is in another database, which no migration may change. */
const REACHES_OTHER_SCHEMAS: Record<DialectName, boolean> = { mysql: false, postgres: true, sqlite: true }
const HAS_VECTORS: Record<DialectName, boolean> = { mysql: false, postgres: true, sqlite: false }

/** Drafts the migration that adds what the models need and the migrations lack. */
export async function draftFromModels(context: Context, { scratch: { db }, build }: DraftOptions): Promise<Draft> {
  const { project, output } = context
  const structure = await build()
  output.activity.set('loading the models')
  const loaded = await loadOnScratch(context, db)
  const isInReach = (table: string): boolean => REACHES_OTHER_SCHEMAS[db.dialect] || !table.includes('.')
  const isHere = ({ Class, table }: Definition): boolean => isInReach(table) && !wasRedirected(databaseOf(Class))
  const models = [...loaded.keys()].filter(isHere)
  const elsewhere = [...loaded.keys()].filter((model) => !isHere(model)).map(({ name }) => name)
  if (elsewhere.length > 0) output.note(`Left out, because they use another database: ${elsewhere.join(', ')}`)

  output.activity.set('comparing the models with the migrations')
  const schema = new NeededSchema(models, isHere)
  const known = new KnownTables()
  const tables = [...schema.tables.values()].filter(({ name }) => isInReach(name))
  const names = tables.map(({ name }) => name)
  const histories = ['schema_migrations', project.migrationsTable]
  await known.readBuilt(db, structure, names, (name) => !histories.includes(name) && !isIgnored(project, name))
  refuseUnexported(models, loaded, known)
  const additions = tables.flatMap((table) => additionTo(table, known.get(table.name)) ?? [])
  const inViews = tables.flatMap((table) =>
    isIgnored(project, table.name) ? [] : viewWarnings(table, known.get(table.name)),
  )
  const checked = models.filter(({ table }) => known.get(table).isOwn)
  if (additions.length === 0) return { warnings: [...inViews, ...(await problemsOf(checked, known))] }

  await known.readLive(context)
  const columns = additions.flatMap((addition) => addition.columns)
  output.activity.set('running tsc on the models')
  const types = await readPropertyTypes(project.root, loaded, {
    properties: columns.flatMap(({ properties, targets }) => [
      ...properties,
      ...targets.flatMap((target) => known.keyPropertyOf(target) ?? []),
    ]),
    references: columns.flatMap(({ typeColumn, belongsTo }) => (typeColumn && belongsTo) || []),
  })
  output.activity.set('trying the migration')
  const fields = new NeededFields(schema, known, types)
  const groups = [preparations(db, structure, additions), ...additionsCode(additions, fields)]
  const ofRows = storedRowWarnings(additions, { known, fields, databaseName: project.databaseName })
  return {
    source: fileOf(joinGroups(groups)),
    warnings: [...fields.warnings, ...unpairedEndWarnings(schema, additions), ...inViews, ...ofRows],
    // What is left to mend is in the models, so it is no reason to withhold the migration.
    async unmet() {
      for (const problem of await problemsOf(checked, known)) output.warning(problem)
      return []
    },
  }
}

/** The models are imported while every connection leads to the scratch database, because a module may write as it loads. */
async function loadOnScratch({ project }: Context, db: Database): Promise<Map<Definition, LoadedModel>> {
  const loaded = await loadModels(project)
  Model.use(db)
  if (loaded.length > 0) return new Map(loaded.map((model) => [definitionOf(model.Class), model]))
  throw new ConfigurationError(
    `No module in ${displayPath(project.models)} exports a class with @model(). Write one there, or set models in joinery.config.ts.`,
  )
}

/** The schemas and the extension that the new tables and columns need. */
function preparations({ dialect }: Database, { parts }: Structure, additions: readonly Addition[]): string[] {
  const has = (kind: string, name: string): boolean =>
    parts.some((part) => part.is === 'object' && part.kind === kind && part.name === name)
  const schemas = new Set(additions.flatMap(({ table, isNew }) => (isNew && /^([^.]+)\./.exec(table.name)?.[1]) || []))
  const isNew = (name: string): boolean =>
    name !== 'public' && !has('schema', name) && !parts.some((part) => part.name.startsWith(`${name}.`))
  const vector = additions
    .flatMap(({ columns }) => columns.flatMap(({ properties }) => properties))
    .find(({ field }) => field.options.type === 'vector')
  if (vector && !HAS_VECTORS[dialect]) {
    throw new ConfigurationError(
      `${propertyLabel(vector)} is a vector, which needs PostgreSQL with pgvector. To keep its numbers as JSON, remove type: 'vector'.`,
    )
  }
  return [
    ...(vector && !has('extension', 'vector') ? [callCode('m.enableExtension', 'vector')] : []),
    ...[...schemas].filter(isNew).map((name) => callCode('m.createSchema', name)),
  ]
}

/** Puts an empty line around each group that has a block. */
function joinGroups(groups: readonly string[][]): string[] {
  const filled = groups.filter((lines) => lines.length > 0)
  const hasBlock = (lines: readonly string[]): boolean => lines.includes('})')
  return filled.flatMap((lines, at) =>
    at > 0 && (hasBlock(lines) || hasBlock(filled[at - 1])) ? ['', ...lines] : lines,
  )
}

/** What `joinery check` would say of the models. The scratch database may lack the tables that are not the project's. */
async function problemsOf(models: readonly Definition[], known: KnownTables): Promise<string[]> {
  const problems: string[] = []
  for (const { Class } of models) problems.push(...(await checkModel(Class)))
  const { foreign } = known
  return [...new Set(problems)].filter((problem) => !foreign.some((table) => problem.includes(`"${table}"`)))
}
