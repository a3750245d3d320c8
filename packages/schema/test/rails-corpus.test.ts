import * as errors from '@joinery/database'
import { eachDatabase } from '@joinery/testkit'
import { describe, expect, it } from 'vitest'
import { CommandRecorder, dumpSchema, flattenCommands, loadSchema } from '../src/index.ts'
import { caseForMysql } from './mysql-corpus.ts'
import { catalogOf, corpus, dumpOf, failureOf, migratorOf, play, quickDatabases, rowsOf } from './support.ts'

const ERRORS = { ...errors, ArgumentError: errors.InvalidArgument, ActiveRecordError: errors.StatementInvalid }

const nameRequired = (before) => {
  const after = structuredClone(before)
  after.tables.people.columns.find((column) => column.name === 'name').nullable = false
  return after
}

/** Where Rails loses something or fails, the result that loses nothing. */
function lossless({ id, expect: recorded }, dialect, before) {
  const rails = recorded[dialect]
  switch (`${id} ${dialect}`) {
    case 'keeps-bigint sqlite':
    case 'keeps-sql-default sqlite':
    case 'keeps-json-default sqlite':
      return { up: nameRequired(before), rows: recorded.postgres.rows, down: 'restores' }
    case 'keeps-id-counter sqlite':
    case 'keeps-cascading-child-rows sqlite':
      return { ...rails, rows: recorded.postgres.rows }
    case 'index-expression-named-cast postgres':
    case 'index-expression-named-cast mysql':
      return { ...rails, down: 'restores' }
    case 'rename-index-partial sqlite': {
      const up = structuredClone(before)
      up.tables.people.indexes[0].name = 'new_name'
      return { up, down: 'restores' }
    }
    case 'error-foreign-key-orphans sqlite':
      return recorded.postgres
    case 'column-comment sqlite':
    case 'table-comment sqlite':
      return { up: before, down: 'restores' }
    default:
      return undefined
  }
}

eachDatabase((env) => {
  const open = quickDatabases(env)
  const openOther = quickDatabases(env)

  // Many cases have the same schema, which is proved once.
  const dumped = new Set()
  async function expectDumpToLoad(db, catalog) {
    if (dumped.has(JSON.stringify(catalog))) return
    dumped.add(JSON.stringify(catalog))
    const [{ source, omissions }, other] = [await dumpSchema(db), await openOther()]
    expect([omissions, source]).toEqual([[], expect.not.stringContaining('execute')])
    await loadSchema(other, await dumpOf(source))
    expect(await catalogOf(other)).toEqual(catalog)
  }

  const cases = corpus('migrations')
    .map((each) => (env.server ? caseForMysql(each) : each))
    .filter((each) => each.dialects.includes(env.dialect))
  it.each(cases.map((each) => [each.id, each]))(
    'migrates as Rails does, and dumps the result: %s',
    async (id, each) => {
      if (id.includes('expression')) env.skipOnMysql('there are no expression indexes', 'mariadb')
      const db = await open()
      const migrator = migratorOf(
        db,
        (m) => play(m, each.setup),
        (m) => play(m, each.change),
      )
      await migrator.migrate({ to: 1 })
      for (const statement of each.seedSql ?? []) await db.query(statement)
      const before = await catalogOf(db)
      await expectDumpToLoad(db, before)
      const own = lossless(each, env.dialect, before)
      if (each.railsDiffers?.[env.dialect]) expect(own).toBeDefined()
      const expected = own ?? each.expect[env.dialect]

      if (expected.up === 'error') {
        const error = await failureOf(migrator.migrate())
        expect(error).toBeInstanceOf(errors.MigrationError)
        expect(error.cause).toBeInstanceOf(ERRORS[expected.error])
        expect(await catalogOf(db)).toEqual(before)
        return
      }
      await migrator.migrate()
      expect(await catalogOf(db)).toEqual(expected.up)
      if (expected.rows) expect(await rowsOf(db)).toEqual(expected.rows)
      await expectDumpToLoad(db, expected.up)

      if (expected.down === 'irreversible') {
        await expect(migrator.rollback()).rejects.toBeInstanceOf(errors.IrreversibleMigration)
        expect(await catalogOf(db)).toEqual(expected.up)
      } else {
        await migrator.rollback()
        expect(await catalogOf(db)).toEqual(expected.down === 'restores' ? before : expected.down)
      }
    },
  )
})

describe('inverses', () => {
  const plain = ({ name, args }) => [name, ...args.map((arg) => (arg?.block ? { block: arg.block } : arg))]
  const oneByOne = ([name, ...args]) => {
    if (name !== 'addColumns') return [[name, ...args]]
    const { type, ...options } = args.at(-1)
    return args
      .slice(1, -1)
      .map((column) => ['addColumn', args[0], column, type, ...(Object.keys(options).length ? [options] : [])])
  }

  it.each(corpus('inverses').map((each) => [each.id, each]))('reverts as Rails does: %s', (_, each) => {
    const recorder = new CommandRecorder()
    const revert = () => recorder.revert(() => play(recorder, each.record))
    if (each.expect === 'irreversible') return expect(revert).toThrow(errors.IrreversibleMigration)
    revert()
    if (each.railsDiffers) {
      // The inverses stay inside their transaction.
      expect(recorder.commands.map((command) => command.name)).toEqual(['transaction'])
      expect(flattenCommands(recorder.commands).map(plain)).toEqual(each.expect.slice(1))
    } else expect(recorder.commands.map(plain)).toEqual(each.expect.flatMap(oneByOne))
  })
})
