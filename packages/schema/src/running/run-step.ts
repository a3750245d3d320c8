import type { Adapter } from '../adapter.ts'
import type { Step, StepOf } from '../commands/steps.ts'
import { addCheck, addForeignKey, findCheck, findForeignKey } from './constraints.ts'
import { addIndex, keepingIndexNames, removeIndex, renameIndex } from './indexes.ts'
import { columnNames, findName, missingColumn, requireColumn, requireTable } from './lookup.ts'
import { createTable, dropTables } from './tables.ts'

/** Makes one change, with Rails' defaults and look-ups, on any database. */
export async function runStep(adapter: Adapter, step: Exclude<Step, { kind: 'execute' }>): Promise<void> {
  switch (step.kind) {
    case 'createTable':
      return createTable(adapter, step)
    case 'dropTable':
      return dropTables(adapter, [step.table, ...step.others], step)
    case 'renameTable': {
      adapter.checkName('table', step.to)
      const table = await requireTable(adapter, step.table)
      return keepingIndexNames(adapter, table, () => adapter.renameTable(table, step.to))
    }
    case 'changeTableComment':
      await requireTable(adapter, step.table)
      return adapter.comment(step.table, undefined, step.comment)
    case 'addColumn':
      return addColumn(adapter, step)
    case 'removeColumns':
      return removeColumns(adapter, step)
    case 'renameColumn':
      return renameColumn(adapter, step)
    case 'changeColumn': {
      const column = await requireColumn(adapter, step.table, step.column)
      await adapter.changeColumn(step.table, column, step.type, step.options)
      if (step.options.comment !== undefined) await adapter.comment(step.table, column.name, step.options.comment)
      return
    }
    case 'changeColumnDefault':
      return adapter.changeDefault(step.table, await requireColumn(adapter, step.table, step.column), step.value)
    case 'changeColumnNull': {
      const column = await requireColumn(adapter, step.table, step.column)
      if (!step.allowNull && step.fill != null) await adapter.fillNulls(step.table, column, step.fill)
      return adapter.changeNull(step.table, column, step.allowNull)
    }
    case 'changeColumnComment':
      return adapter.comment(step.table, (await requireColumn(adapter, step.table, step.column)).name, step.comment)
    case 'addIndex':
      return addIndex(adapter, step.table, step.index)
    case 'removeIndex':
      return removeIndex(adapter, step)
    case 'renameIndex':
      return renameIndex(adapter, step)
    case 'addForeignKey':
      return addForeignKey(adapter, step)
    case 'removeForeignKey':
    case 'validateForeignKey': {
      const key = await findForeignKey(adapter, step)
      return key && adapter[step.kind](step.table, key)
    }
    case 'addCheckConstraint':
      return addCheck(adapter, step)
    case 'removeCheckConstraint': {
      const check = await findCheck(adapter, step)
      return check && adapter.removeCheck(step.table, check)
    }
    case 'validateCheckConstraint': {
      const check = await findCheck(adapter, step)
      return check && adapter.validateCheck(step.table, check)
    }
    case 'enableExtension':
      return adapter.enableExtension(step.name)
    case 'disableExtension':
      return adapter.disableExtension(step.name, step)
  }
}

async function addColumn(adapter: Adapter, { table, column, ifNotExists }: StepOf<'addColumn'>): Promise<void> {
  adapter.checkName('column', column.name)
  const present = columnNames(await requireTable(adapter, table))
  if (ifNotExists && findName(adapter, present, column.name) !== undefined) return
  await adapter.addColumn(table, column)
  if (column.options.comment) await adapter.comment(table, column.name, column.options.comment)
}

async function removeColumns(adapter: Adapter, { table, columns, ifExists }: StepOf<'removeColumns'>): Promise<void> {
  const present = columnNames(await requireTable(adapter, table))
  const found = new Set<string>()
  for (const column of columns) {
    const name = findName(adapter, present, column)
    if (name !== undefined) found.add(name)
    else if (!ifExists) throw missingColumn(table, present, column)
  }
  if (found.size > 0) await adapter.removeColumns(table, [...found])
}

async function renameColumn(adapter: Adapter, step: StepOf<'renameColumn'>): Promise<void> {
  adapter.checkName('column', step.to)
  const table = await requireTable(adapter, step.table)
  const name = findName(adapter, columnNames(table), step.column)
  if (name === undefined) throw missingColumn(step.table, columnNames(table), step.column)
  await keepingIndexNames(adapter, table, async () => {
    await adapter.renameColumn(step.table, name, step.to)
    return step.table
  })
}
