import { type Database, InvalidArgument, isError, StatementInvalid, show } from '@joinery/database'
import type { Step } from '../commands/steps.ts'
import type { ExistingView, NewView, Views } from '../ddl/adapter.ts'
import { quote } from '../ddl/sql-text.ts'
import { readViewQuery, type ViewText } from '../ddl/view-query.ts'
import type { StoredObject } from '../structure/structure.ts'
import type { SqlText } from '../vocabulary/options.ts'
import { literal } from './definition-sql.ts'
import { ENUM_VIEW_PREFIX } from './enum-sql.ts'
import { brokenObjects, createObject, readObjects, readViewsAndTriggers, type SchemaObject } from './schema-objects.ts'
import { foldCase, sameName, type Token, textOf, tokenize } from './tokens.ts'

/** A view with no list of columns, and no comment before its query. */
const PLAIN_VIEW = /^CREATE VIEW (?:[\w$]+\s+|(?:"[^"]*")+\s*|`[^`]*`\s*|\[[^\]]*\]\s*)AS\b\s*(.*)$/is

export function checkViewStep(step: Step): void {
  if (!('materialized' in step)) return
  if (step.materialized) {
    throw new InvalidArgument(
      `SQLite has no materialized views. Leave materialized out for ${show(step.name)}, or use createTable with { as }.`,
    )
  }
  if (step.name.startsWith(ENUM_VIEW_PREFIX))
    throw new InvalidArgument(`SQLite keeps enums in views named like ${show(step.name)}. Choose another name.`)
}

/**
 * Describes the views, each after those that it reads. A view that does not work here, perhaps for lack of a function
 * of the app's, gets no command, since `createView` would refuse it.
 */
export async function readViews(db: Database, views: readonly SchemaObject[]): Promise<StoredObject[]> {
  const byName = new Map(views.map((view) => [foldCase(view.name), view]))
  const named = (tokens: readonly Token[]): SchemaObject[] =>
    tokens.flatMap(({ kind, text, children }) =>
      kind === 'group' ? named(children) : (byName.get(foldCase(text)) ?? []),
    )
  const broken = views.length > 0 ? await brokenObjects(db) : undefined
  const [seen, ordered] = [new Set<SchemaObject>(), [] as StoredObject[]]
  const placed = new Set<SchemaObject>()
  const visit = (view: SchemaObject): void => {
    if (seen.has(view)) return
    seen.add(view)
    const { name, sql } = view
    const sources = named(tokenize(sql)).filter((source) => source !== view)
    sources.forEach(visit)
    // A column may be named like a view, so two views can seem to read each other. A statement loads in any order.
    const isCreatable = !broken?.has(`view ${name}`) && sources.every((source) => placed.has(source))
    const query = isCreatable ? PLAIN_VIEW.exec(sql)?.[1] : undefined
    if (isCreatable) placed.add(view)
    ordered.push({
      is: 'object',
      kind: 'view',
      name,
      statements: [sql],
      command: query ? ['createView', name, query] : undefined,
    })
  }
  views.forEach(visit)
  return ordered
}

/** SQLite looks at a view's query only when the view is read, so each change is followed by such a look. */
export class SqliteViews implements Views {
  readonly #db: Database

  constructor(db: Database) {
    this.#db = db
  }

  readQuery(view: string, query: SqlText): ViewText {
    const text = readViewQuery(this.#db, literal, { view, query })
    // Unlike the other databases, SQLite takes no parentheses around the whole query.
    const [first, ...rest] = tokenize(text.query)
    return first?.kind === 'group' && rest.length === 0 ? { ...text, query: textOf(text.query, first.children) } : text
  }

  async find(name: string): Promise<ExistingView | undefined> {
    return (await this.names()).some((each) => sameName(each, name)) ? { name, materialized: false } : undefined
  }

  async names(): Promise<string[]> {
    return (await readViewsAndTriggers(this.#db))
      .filter(({ type, schema, name }) => type === 'view' && schema === 'main' && !name.startsWith(ENUM_VIEW_PREFIX))
      .map(({ name }) => name)
  }

  async create({ name, query }: Pick<NewView, 'name' | 'query'>): Promise<void> {
    const sql = `CREATE VIEW ${quote(name)} AS ${query}`
    await this.#db.query(sql)
    await this.#db.query(`explain select * from main.${quote(name)}`).catch((error) => {
      if (!(error instanceof StatementInvalid && isError(error.cause))) throw error
      const { cause, code } = error
      throw new StatementInvalid(`The view ${show(name)} would not work (${cause.message}). Correct its query.`, {
        cause,
        code,
        sql,
      })
    })
  }

  async replace({ name, query }: NewView): Promise<void> {
    const objects = await readObjects(this.#db, name)
    await this.#refusingToBreak('replace', name, async () => {
      await this.#db.query(`DROP VIEW main.${quote(name)}`)
      // The command may spell the name in another case.
      await this.create({ name: objects.find(({ type }) => type === 'view')?.name ?? name, query })
      for (const object of objects) if (object.type === 'trigger') await createObject(this.#db, object)
    })
  }

  drop({ name }: ExistingView): Promise<void> {
    return this.#refusingToBreak('drop', name, () => this.#db.query(`DROP VIEW main.${quote(name)}`))
  }

  async #refusingToBreak(verb: string, view: string, change: () => Promise<unknown>): Promise<void> {
    const before = await brokenObjects(this.#db)
    await change()
    for (const [key, { object, error }] of await brokenObjects(this.#db)) {
      if (before.has(key)) continue
      throw new StatementInvalid(
        `Cannot ${verb} the view ${show(view)}: the ${object.type} ${show(object.name)} would stop working (${error.message}). Drop or change that first.`,
      )
    }
  }
}
