import {
  type Awaitable,
  andThen,
  type BoundStatement,
  type Engine,
  type Result,
  type TableFacts,
} from '@joinery/database'
import type { Definition } from '../declarations/definition.ts'
import type { Next } from '../declarations/plugin.ts'
import { type SchemaView, withSchema } from '../mapping/schema-view.ts'
import { compileDelete, compileUpdate } from './compile-change.ts'
import { compileInsert } from './compile-insert.ts'
import { compileJoinRows } from './compile-join-rows.ts'
import { compileRenumbering } from './compile-renumbering.ts'
import { forbidRetry } from './own-transaction.ts'
import type { CompiledWrite, Write, Written } from './write.ts'

/** Passes a write through the plugins, runs it all or nothing, and updates the records in hand. */
export const execute = (write: Write): Awaitable<Written> => throughPlugins(write, run)

/** The same for writes whose statements depend on each other, and so are compiled together and share a round trip. */
export function executeTogether(
  writes: readonly Write[],
  compileAll: (view: SchemaView, writes: readonly Write[]) => CompiledWrite[],
): Awaitable<unknown> {
  const model = modelOfWrite(writes[0])
  const written: Written[] = []
  const runAll = (final: readonly Write[]): Awaitable<unknown> =>
    andThen(
      withSchema(model, (view) => compileAll(view, final)),
      (compiled) =>
        andThen(model.engine.batch(compiled.flatMap(({ statements }) => statements)), (results) =>
          compiled.reduce<Awaitable<unknown>>(
            (done, { statements, finish }) =>
              andThen(done, () => andThen(finish(results.splice(0, statements.length)), (each) => written.push(each))),
            undefined,
          ),
        ),
    )
  // Each write's plugins wrap those of the later writes, and so all of them wrap the one round trip.
  const nest = (final: readonly Write[]): Awaitable<unknown> =>
    final.length === writes.length
      ? runAll(final)
      : throughPlugins(writes[final.length], (write) => andThen(nest([...final, write]), () => written[final.length]))
  return nest([])
}

const modelOfWrite = (write: Write): Definition => ('path' in write ? write.path.owner : write.mapping).model

function throughPlugins(write: Write, last: Next<Write>, first = 0): Awaitable<Written> {
  if (write.kind === 'renumber') return last(write)
  const plugins: readonly { write?(write: Write, next: Next<Write>): Awaitable<Written> }[] =
    write.kind === 'joinRows' ? write.path.plugins : write.mapping.plugins
  for (let at = first; at < plugins.length; at++) {
    const plugin = plugins[at]
    if (plugin.write) return plugin.write(write, (changed) => throughPlugins(changed, last, at + 1))
  }
  return last(write)
}

function run(write: Write): Awaitable<Written> {
  const model = modelOfWrite(write)
  const { info } = 'path' in write ? write.path.hops[0].table : write.mapping.table
  if (info.isTransactional === false) noteLastingWrite(model.engine, info)
  return andThen(
    withSchema(model, (view) => compile(view, write)),
    ({ statements, finish, explain }) => {
      const results = send(model.engine, statements, 'unit' in write && write.unit !== undefined)
      if (!explain) return andThen(results, finish)
      return Promise.resolve(results).then(finish, (error) => Promise.reject(explain(error)))
    },
  )
}

const warnedOf = new Set<string>()

function noteLastingWrite(engine: Engine, { id, name }: TableFacts): void {
  forbidRetry(engine)
  if (warnedOf.has(id)) return
  warnedOf.add(id)
  process.emitWarning(
    `The table "${name}" has no transactions, so a write to it stays after a rollback, and one that fails may stay in part. Convert it with ALTER TABLE … ENGINE = InnoDB.`,
    'JoineryWarning',
  )
}

function compile(view: SchemaView, write: Write): CompiledWrite {
  switch (write.kind) {
    case 'insert':
      return compileInsert(view, write)
    case 'update':
      return compileUpdate(view, write)
    case 'delete':
      return compileDelete(view, write)
    case 'joinRows':
      return compileJoinRows(view, write)
    case 'renumber':
      return compileRenumbering(view, write)
  }
}

function send(engine: Engine, statements: readonly BoundStatement[], isInUnit: boolean): Awaitable<Result[]> {
  if (statements.length === 0) return []
  const { statement, parameters } = statements[0]
  if (statements.length === 1) return andThen(engine.execute(statement, parameters), (result) => [result])
  // A failure takes the whole unit of work back.
  return engine.batch(isInUnit ? statements.with(0, { statement, parameters, needsNoSavepoint: true }) : statements)
}
