import { type Awaitable, andThen, type BoundStatement, type Engine, type Result } from '@joinery/database'
import type { Next } from '../declarations/plugin.ts'
import { type SchemaView, withSchema } from '../mapping/schema-view.ts'
import { compileDelete, compileUpdate } from './compile-change.ts'
import { compileInsert } from './compile-insert.ts'
import type { CompiledWrite, Write, Written } from './write.ts'

/** Passes a write through the plugins, runs it all or nothing, and updates the records in hand. */
export const execute = (write: Write): Awaitable<Written> => throughPlugins(write, run)

/** The same for writes whose statements depend on each other, and so are compiled together and share a round trip. */
export function executeTogether<W extends Write>(
  writes: readonly W[],
  compileAll: (view: SchemaView, writes: readonly W[]) => CompiledWrite[],
): Awaitable<unknown> {
  const { model } = writes[0].mapping
  const written: Written[] = []
  const runAll = async (final: readonly W[]): Promise<void> => {
    const compiled = await withSchema(model, (view) => compileAll(view, final))
    const results = await model.engine.batch(compiled.flatMap(({ statements }) => statements))
    for (const { statements, finish } of compiled) written.push(await finish(results.splice(0, statements.length)))
  }
  // Each write's plugins wrap those of the later writes, and so all of them wrap the one round trip.
  const nest = (final: readonly W[]): Awaitable<unknown> =>
    final.length === writes.length
      ? runAll(final)
      : throughPlugins(writes[final.length], (write) =>
          andThen(nest([...final, write as W]), () => written[final.length]),
        )
  return nest([])
}

function throughPlugins(write: Write, last: Next<Write>, first = 0): Awaitable<Written> {
  const { plugins } = write.mapping
  for (let at = first; at < plugins.length; at++) {
    const plugin = plugins[at]
    if (plugin.write) return plugin.write(write, (changed) => throughPlugins(changed, last, at + 1))
  }
  return last(write)
}

function run(write: Write): Awaitable<Written> {
  const { model } = write.mapping
  return andThen(
    withSchema(model, (view) => compile(view, write)),
    ({ statements, finish }) => andThen(send(model.engine, statements), finish),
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
  }
}

function send(engine: Engine, statements: readonly BoundStatement[]): Awaitable<Result[]> {
  if (statements.length !== 1) return statements.length === 0 ? [] : engine.batch(statements)
  return andThen(engine.execute(statements[0].statement, statements[0].parameters), (result) => [result])
}
