import { InvalidArgument, sql } from '@joinery/database'
import * as rules from '../vocabulary/option-rules.ts'
import type * as Options from '../vocabulary/options.ts'
import type { CallArguments, CommandReader } from './call-arguments.ts'
import { isInverse } from './command.ts'

const toSqlText = (query: Options.ViewQuery): Options.SqlText => (rules.isSelect(query) ? sql`${query}` : query)

function readViewOptions<Others>(call: CallArguments, others: rules.Rules<Others>) {
  const known = { ...rules.view, ...others } as rules.Rules<Options.ViewOptions & Others>
  const options = call.options(known)
  const { materialized = false, withData = true } = options
  if (!materialized && !withData) {
    throw new InvalidArgument(
      `${call.subject} has withData: false, but only a materialized view stores rows. Add materialized: true, or leave it out.`,
    )
  }
  return { ...options, materialized, withData }
}

/** The commands about enums, schemas, views, virtual tables and extensions. */
export const OBJECT_READERS = {
  createEnum(call) {
    const [name, values] = [call.name('name'), call.take<string[]>('values', rules.labels)]
    const { ifNotExists = false } = call.options(rules.ifNotExists)
    return [{ kind: 'createEnum', name, values, ifNotExists }]
  },

  dropEnum(call) {
    const name = call.name('name')
    call.optional('values', rules.labels)
    const { ifExists = false } = call.options(rules.ifExists)
    return [{ kind: 'dropEnum', name, ifExists }]
  },

  renameEnum(call, command) {
    const name = call.name('name')
    const to = call.optional<string>('new name', rules.name) ?? call.options<{ to?: string }>({ to: rules.name }).to
    if (to === undefined) throw new InvalidArgument(`${call.subject} lacks the new name. Pass it second.`)
    return [{ kind: 'renameEnum', name, to, undoing: isInverse(command) }]
  },

  addEnumValue(call) {
    const [name, value] = [call.name('enum'), call.take<string>('value', rules.label)]
    const options = call.options<Options.EnumValueOptions>({
      ...rules.ifNotExists,
      before: rules.label,
      after: rules.label,
    })
    if (options.before !== undefined && options.after !== undefined) {
      throw new InvalidArgument(`${call.subject} has both before and after. Keep one.`)
    }
    return [{ kind: 'addEnumValue', name, value, options }]
  },

  renameEnumValue(call) {
    const name = call.name('enum')
    const { from, to } = call.options<Partial<Options.Change<string>>>({ from: rules.label, to: rules.label })
    if (from === undefined || to === undefined) {
      throw new InvalidArgument(`${call.subject} needs the old value and the new. Pass { from, to }.`)
    }
    return [{ kind: 'renameEnumValue', name, from, to }]
  },

  createSchema(call) {
    const name = call.name('name')
    const { force, ifNotExists = false } = call.options<Options.SchemaOptions & Options.IfNotExists>({
      ...rules.ifNotExists,
      force: rules.force,
    })
    if (force && ifNotExists) {
      throw new InvalidArgument(
        `${call.subject} has both force and ifNotExists, which contradict each other. Keep one.`,
      )
    }
    const create = { kind: 'createSchema', name, ifNotExists } as const
    return force ? [{ kind: 'dropSchema', name, ifExists: true, cascade: true }, create] : [create]
  },

  dropSchema(call) {
    const name = call.name('name')
    const { force, ifExists = false } = call.options<Options.SchemaOptions & Options.IfExists>({
      ...rules.ifExists,
      force: rules.force,
    })
    return [{ kind: 'dropSchema', name, ifExists, cascade: Boolean(force) }]
  },

  createVirtualTable(call) {
    const [table, module] = [call.name('table'), call.take<string>('module', rules.moduleName)]
    const args = call.take<string[]>('arguments', rules.sqlStrings)
    const { ifNotExists = false } = call.options(rules.ifNotExists)
    return [{ kind: 'createVirtualTable', table, module, args, ifNotExists }]
  },

  dropVirtualTable(call) {
    const table = call.name('table')
    call.optional('module', rules.moduleName)
    call.optional('arguments', rules.sqlStrings)
    const { ifExists = false } = call.options(rules.ifExists)
    return [{ kind: 'dropTable', table, others: [], ifExists, cascade: false }]
  },

  createView(call) {
    const [name, query] = [call.name('name'), toSqlText(call.take('query', rules.viewQuery))]
    const { materialized, withData, ifNotExists = false } = readViewOptions(call, rules.ifNotExists)
    return [{ kind: 'createView', name, query, materialized, withData, ifNotExists }]
  },

  dropView(call) {
    const name = call.name('name')
    call.optional('query', rules.viewQuery)
    const { materialized, ifExists = false } = readViewOptions(call, rules.ifExists)
    return [{ kind: 'dropView', name, materialized, ifExists }]
  },

  replaceView(call) {
    const [name, query] = [call.name('name'), toSqlText(call.take('query', rules.viewQuery))]
    const { materialized, withData, from } = readViewOptions<{ from?: Options.ViewQuery }>(call, {
      from: rules.viewQuery,
    })
    return [{ kind: 'replaceView', name, query, materialized, withData, from: from && toSqlText(from) }]
  },

  enableExtension: (call) => [{ kind: 'enableExtension', name: call.name('name') }],

  disableExtension(call) {
    const name = call.name('name')
    const { force } = call.options<Pick<Options.TableOptions, 'force'>>({ force: rules.force })
    return [{ kind: 'disableExtension', name, cascade: force === 'cascade' }]
  },
} satisfies Record<string, CommandReader>
