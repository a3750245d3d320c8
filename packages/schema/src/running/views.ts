import { didYouMean, InvalidArgument, StatementInvalid, show } from '@joinery/database'
import type { StepOf } from '../commands/steps.ts'
import type { Adapter, ExistingView } from '../ddl/adapter.ts'

export async function createView(adapter: Adapter, step: StepOf<'createView'>): Promise<void> {
  const { views, inspector } = adapter
  const { name } = step
  adapter.checkName('view', name)
  const { query } = views.readQuery(name, step.query)
  const existing = await views.find(name)
  if (existing && step.ifNotExists) return checkKind(existing, step)
  if (existing) throw new StatementInvalid(`The view ${show(name)} already exists. Change it with replaceView.`)
  if (await inspector.tableExists(name))
    throw new StatementInvalid(`A table is named ${show(name)} already. Give the view another name.`)
  await views.create({ ...step, query })
}

export async function replaceView(adapter: Adapter, step: StepOf<'replaceView'>): Promise<void> {
  const { views } = adapter
  const { query, hasCheckOption } = views.readQuery(step.name, step.query)
  // The former query is read now. A second statement in it would otherwise show only in the rollback.
  const former = step.from === undefined ? undefined : views.readQuery(step.name, step.from)
  const existing = await views.find(step.name)
  if (!existing) throw await missingViewError(adapter, step.name)
  checkKind(existing, step)
  await views.replace({ ...step, query }, { keepsCheckOption: !hasCheckOption && !former?.hasCheckOption })
}

export async function dropView(adapter: Adapter, step: StepOf<'dropView'>): Promise<void> {
  const existing = await adapter.views.find(step.name)
  if (!existing && step.ifExists && !(await adapter.inspector.tableExists(step.name))) return
  if (!existing) throw await missingViewError(adapter, step.name)
  checkKind(existing, step)
  await adapter.views.drop(existing)
}

/** A command must name the kind of its view, or its rollback would make the other kind. */
function checkKind({ name, materialized }: ExistingView, wanted: { materialized: boolean }): void {
  if (materialized === wanted.materialized) return
  const problem = materialized
    ? 'is materialized. Pass materialized: true'
    : 'is not materialized. Leave that option out'
  throw new InvalidArgument(`The view ${show(name)} ${problem}. To change its kind, drop it and create it again.`)
}

async function missingViewError({ views, inspector }: Adapter, name: string): Promise<StatementInvalid> {
  if (await inspector.tableExists(name))
    return new StatementInvalid(`${show(name)} is a table, not a view. Use the commands for tables.`)
  const hint = didYouMean(name, await views.names())
  return new StatementInvalid(`The view ${show(name)} does not exist.${hint || ' Create it first.'}`)
}
