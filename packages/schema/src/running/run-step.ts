import type { Step, StepOf } from '../commands/steps.ts'
import type { Adapter } from '../ddl/adapter.ts'
import {
  addCheck,
  addExclusion,
  addUnique,
  findCheck,
  removeExclusion,
  removeUnique,
  validateConstraint,
} from './constraints.ts'
import {
  addEnumValue,
  checkEnumDefault,
  createEnum,
  dropEnum,
  renameEnum,
  renameEnumValue,
  resolveEnum,
} from './enums.ts'
import { addForeignKey, findForeignKey } from './foreign-keys.ts'
import { addIndex, removeIndex, renameIndex, renameWithIndexes, requireIndex } from './indexes.ts'
import { columnNames, findName, missingColumnError, requireColumn, requireTable } from './lookup.ts'
import { createTable, dropTables } from './tables.ts'
import { createView, dropView, replaceView } from './views.ts'

/** Makes one change, with Rails' defaults and look-ups, on any database. */
export async function runStep(adapter: Adapter, step: Step): Promise<void> {
  switch (step.kind) {
    case 'createTable':
      return createTable(adapter, step)
    case 'createVirtualTable':
      adapter.checkName('table', step.table)
      return adapter.createVirtualTable(step)
    case 'dropTable':
      return dropTables(adapter, [step.table, ...step.others], step)
    case 'renameTable': {
      adapter.checkName('table', step.to)
      // A renamed table stays in its schema. When undoing, the current name may lack the schema, which the old name
      // has.
      const table = await requireTable(adapter, step.undoing ? adapter.inSchemaOf(step.to, step.table) : step.table)
      return renameWithIndexes(adapter, table, () => adapter.renameTable(table, step.to))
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
      return adapter.changeColumn(step.table, column, await resolveEnum(adapter, step))
    }
    case 'changeColumnDefault': {
      const column = await requireColumn(adapter, step.table, step.column)
      checkEnumDefault(column.enum, step.value)
      return adapter.changeDefault(step.table, column, step.value)
    }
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
    case 'enableIndex':
      return adapter.enableIndex(step.table, (await requireIndex(adapter, step)).name, step)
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
    case 'addUniqueConstraint':
      return addUnique(adapter, step)
    case 'removeUniqueConstraint':
      return removeUnique(adapter, step)
    case 'addExclusionConstraint':
      return addExclusion(adapter, step)
    case 'removeExclusionConstraint':
      return removeExclusion(adapter, step)
    case 'validateConstraint':
      return validateConstraint(adapter, step)
    case 'createView':
      return createView(adapter, step)
    case 'replaceView':
      return replaceView(adapter, step)
    case 'dropView':
      return dropView(adapter, step)
    case 'createEnum':
      return createEnum(adapter, step)
    case 'dropEnum':
      return dropEnum(adapter, step)
    case 'renameEnum':
      return renameEnum(adapter, step)
    case 'addEnumValue':
      return addEnumValue(adapter, step)
    case 'renameEnumValue':
      return renameEnumValue(adapter, step)
    case 'createSchema':
      adapter.checkName('schema', step.name)
      return adapter.createSchema(step)
    case 'dropSchema':
      return adapter.dropSchema(step)
    case 'enableExtension':
      return adapter.enableExtension(step.name)
    case 'disableExtension':
      return adapter.disableExtension(step.name, step)
    case 'execute':
      return adapter.executor.execute(step.sql)
  }
}

async function addColumn(adapter: Adapter, { table, column, ifNotExists }: StepOf<'addColumn'>): Promise<void> {
  adapter.checkName('column', column.name)
  const present = columnNames(await requireTable(adapter, table))
  if (ifNotExists && findName(adapter, present, column.name) !== undefined) return
  await adapter.addColumn(table, await resolveEnum(adapter, column))
}

async function removeColumns(adapter: Adapter, { table, columns, ifExists }: StepOf<'removeColumns'>): Promise<void> {
  const present = columnNames(await requireTable(adapter, table))
  const found = new Set<string>()
  for (const column of columns) {
    const name = findName(adapter, present, column)
    if (name !== undefined) found.add(name)
    else if (!ifExists) throw missingColumnError(table, present, column)
  }
  if (found.size > 0) await adapter.removeColumns(table, [...found])
}

async function renameColumn(adapter: Adapter, step: StepOf<'renameColumn'>): Promise<void> {
  adapter.checkName('column', step.to)
  const table = await requireTable(adapter, step.table)
  const name = findName(adapter, columnNames(table), step.column)
  if (name === undefined) throw missingColumnError(step.table, columnNames(table), step.column)
  await renameWithIndexes(adapter, table, async () => {
    await adapter.renameColumn(step.table, name, step.to)
    return step.table
  })
}
