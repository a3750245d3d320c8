import { sql } from '@joinery/database'
import { eachDatabase } from '@joinery/testkit'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { readStructure, Schema } from '../src/index.ts'
import { migratorOf, quickDatabases, unorderedCatalogOf } from './support.ts'

async function seed(db) {
  const schema = new Schema(db)
  await schema.createEnum('kit', ['home', 'away'])
  await schema.createEnum('spare', [])
  await schema.createTable('teams', (t) =>
    t.string('name', { default: 'new', index: { unique: true } }).integer('rank'),
  )
  await schema.createTable('people', (t) => {
    t.string('name', { limit: 40, comment: 'Full' }).integer('age', { default: 0 }).bigint('rival_id')
    t.references('team', { foreignKey: { onDelete: 'cascade' } })
    t.enum('kit', { enumType: 'kit', default: 'home' }).uniqueConstraint(['name', 'kit'])
    t.checkConstraint('age >= 0').string('last', { default: 'x', null: false })
  })
  await db.query(`
    insert into teams (name, ${db.dialect === 'mysql' ? '`rank`' : 'rank'}) values ('Red', 1), ('Blue', 2);
    insert into people (name, age, team_id, rival_id) values ('Ana', 30, 1, 2), ('Bo', 7, 2, 1), ('Cy', 7, 2, 1)`)
}

const COLUMNS = [
  ['string', { limit: 9, default: "it's", null: false }],
  ['text', { comment: 'Notes', index: true }],
  ['integer', { limit: 2, default: -1 }],
  ['bigint', { default: sql`1 + 1` }],
  ['float', { default: 0.5, first: true, after: 'id' }],
  ['decimal', { precision: 8, scale: 2, default: '1.25' }],
  ['datetime', { precision: 3, default: sql`CURRENT_TIMESTAMP` }],
  ['date', { default: '2026-12-21' }],
  ['time', { default: '09:30:00' }],
  ['boolean', { default: false, null: false }],
  ['json', { default: { a: [1] } }],
  ['integer', { array: true, default: [1, 2] }],
  ['enum', { enumType: 'spare' }],
  ['binary', {}],
  ['uuid', { ifNotExists: true }],
  ['virtual', { type: 'bigint', as: 'id * 2', stored: true }],
]

const INDEXES = [
  { unique: true },
  { name: 'own', ifNotExists: true },
  { where: 'age > 1', order: 'desc' },
  { order: { name: 'desc nulls last' }, comment: 'Why', length: 5 },
  { using: 'btree', opclass: { name: 'text_pattern_ops' }, include: ['age'] },
]

const KEYS = [
  { onDelete: 'nullify', onUpdate: 'cascade' },
  { name: 'own', primaryKey: 'id', deferrable: 'immediate', onDelete: 'setDefault' },
  { validate: false, ifNotExists: true, deferrable: 'deferred', onDelete: 'restrict' },
]

const TABLES = [
  {},
  { id: false },
  { id: 'uuid' },
  { id: 'integer', primaryKey: 'no' },
  { primaryKey: ['a', 'b'] },
  { comment: 'All', force: true },
  { ifNotExists: true },
]

const CALLS = [
  ...COLUMNS.map((column) => ['addColumn', 'people', 'extra', ...column]),
  ...INDEXES.map((options) => ['addIndex', 'people', 'name', options]),
  ...KEYS.map((options) => ['addForeignKey', 'people', 'teams', { column: 'rival_id', ...options }]),
  ...TABLES.map((options) => ['createTable', 'pets', options, (t) => t.integer('a', 'b', { index: true })]),
  ['addIndex', 'people', 'lower(name), age'],
  ['createJoinTable', 'people', 'teams', { constrained: true, comment: 'Links' }],
  ['createJoinTable', 'people', 'teams', { columnOptions: { index: true }, primaryKey: ['person_id', 'team_id'] }],
  ['renameTable', 'teams', 'clubs'],
  ['renameColumn', 'people', 'team_id', 'club_id'],
  ['renameIndex', 'teams', 'index_teams_on_name', 'by_name'],
  ['removeColumn', 'people', 'last', 'string', { default: 'x', null: false, ifExists: true }],
  ['removeColumns', 'teams', 'rank', { type: 'integer' }],
  ['removeIndex', 'teams', { column: 'name', unique: true, ifExists: true }],
  ['removeReference', 'people', 'team', { foreignKey: { onDelete: 'cascade' } }],
  ['removeForeignKey', 'people', 'teams', { onDelete: 'cascade' }],
  ['removeCheckConstraint', 'people', 'age >= 0'],
  ['addReference', 'people', 'home', { polymorphic: true, type: 'uuid' }],
  ['addReference', 'people', 'boss', { foreignKey: { toTable: 'people' }, index: { unique: true }, ifNotExists: true }],
  ['addTimestamps', 'people', { default: sql`CURRENT_TIMESTAMP`, precision: 0 }],
  ['addCheckConstraint', 'people', 'age < 200', { validate: false, ifNotExists: true }],
  ['changeColumn', 'people', 'name', 'text', { default: 'x', null: false, from: { type: 'string', limit: 40 } }],
  ['changeColumn', 'teams', 'rank', 'string', { comment: 'Text', from: { type: 'integer', castAs: 'integer' } }],
  ['changeColumnDefault', 'people', 'age', { from: 0, to: null }],
  ['changeColumnNull', 'people', 'name', false, 'anon'],
  ['addUniqueConstraint', 'people', ['name', 'age'], { ifNotExists: true }],
  ['removeUniqueConstraint', 'people', ['name', 'kit']],
  ['createEnum', 'mood', ['sad', 'ok']],
  ['dropEnum', 'spare', [], { ifExists: true }],
  ['renameEnum', 'kit', 'strip'],
  ['renameEnumValue', 'kit', { from: 'home', to: 'first' }],
  ['changeColumn', 'people', 'kit', 'text', { from: { type: 'enum', enumType: 'kit' } }],
  [
    'changeTable',
    'people',
    { bulk: true },
    (t) => t.string('a', { index: true }).rename('a', 'b').changeNull('age', false),
  ],
  ['execute', 'create index by_hand on people (age)', { down: 'drop index by_hand' }],
]

/** What MySQL or MariaDB refuses. Its own calls below have the rest of these options. */
const NOT_ON_MYSQL =
  /"array"|"deferrable"|"enumType":"spare"|"Notes"|"id \* 2"|lower\(name\)|"(name|kit)","text"|by_hand/

const suitsMysql = (call) => !NOT_ON_MYSQL.test(JSON.stringify(call))

const OWN_COLUMNS = [
  ['text', { comment: 'Notes', size: 'medium', charset: 'latin1', index: { length: 9 } }],
  ['integer', { unsigned: true, limit: 3, after: 'id' }],
  ['uuid', { default: sql`uuid()`, null: false }],
  ['virtual', { type: 'bigint', as: '7 * 2', stored: true }],
]

const OWN_CALLS = {
  mysql: [
    ...OWN_COLUMNS.map((column) => ['addColumn', 'people', 'extra', ...column]),
    ['addForeignKey', 'people', 'teams', { column: 'rival_id', name: 'own', onDelete: 'restrict', validate: false }],
    ['addIndex', 'people', 'name', { type: 'fulltext' }],
    ['addIndex', 'people', 'name', { unique: true, where: 'age > 1', algorithm: 'copy' }],
    ['addIndex', 'people', ['team_id', 'age'], { algorithm: 'concurrently' }],
    ['removeIndex', 'people', 'team_id'],
    ['disableIndex', 'teams', 'index_teams_on_name'],
    ['renameColumn', 'people', 'age', 'years'],
    [
      'changeColumn',
      'people',
      'last',
      'text',
      { default: 'y', charset: 'latin1', from: { type: 'string', default: 'x' } },
    ],
    ['changeColumn', 'people', 'age', 'bigint', { unsigned: true, from: { type: 'integer' } }],
    ['changeColumn', 'people', 'kit', 'string', { from: { type: 'enum', enumType: 'kit' } }],
    ['execute', 'create index by_hand on people (age)', { down: 'drop index by_hand on people' }],
  ],
  postgres: [
    ['createSchema', 'depot'],
    ['addUniqueConstraint', 'teams', 'rank', { deferrable: 'deferred', nullsNotDistinct: true, name: 'own' }],
    ['addExclusionConstraint', 'teams', 'int4range(rank, rank + 1) WITH &&', { using: 'gist', where: 'rank > 0' }],
  ],
  sqlite: [['createVirtualTable', 'search', 'fts5', ['name', "content='people'"]]],
}

/** A model of the tables, from which only commands that are valid at that point are drawn. */
function commandsFrom(choices, dialect) {
  const tables = [
    { name: 'teams', origin: 'teams', columns: [{ name: 'rank', origin: 'rank', type: 'integer', default: null }] },
    {
      name: 'people',
      origin: 'people',
      columns: [{ name: 'rival_id', origin: 'rival_id', type: 'bigint', default: null }],
    },
  ]
  const onMysql = dialect === 'mysql'
  const columns = onMysql ? [...COLUMNS.filter(suitsMysql), ...OWN_COLUMNS] : COLUMNS
  const kit = { name: 'kit', value: 'home' }
  const calls = []
  const lost = []
  choices.forEach(([action, one, two], step) => {
    const fresh = `n${step}`
    const table = tables[one % tables.length]
    const other = tables[two % tables.length]
    const column = table.columns[two % table.columns.length]
    const call = (name, ...args) => calls.push([name, table.name, ...args])
    const actions = [
      () => call('addColumn', fresh, ...columns[two % columns.length]),
      () =>
        call('addColumn', fresh, 'integer', { default: step }) &&
        table.columns.push({ name: fresh, type: 'integer', default: step }),
      () => call('renameTable', fresh) && Object.assign(table, { name: fresh }),
      () => call('addReference', fresh, { foreignKey: { toTable: other.name, onDelete: 'cascade' } }),
      () => call('createJoinTable', other.name, { tableName: fresh, columns: ['a_id', 'b_id'], constrained: true }),
      () =>
        calls.push(['createTable', fresh, (t) => t.integer('a').timestamps({ null: true })]) &&
        tables.push({ name: fresh, columns: [{ name: 'a', type: 'integer', default: null }] }),
      () => calls.push(['createEnum', fresh, ['a']]) && call('addColumn', fresh, 'enum', { enumType: fresh }),
      () => call('addColumn', fresh, 'enum', { enumType: kit.name, default: kit.value }),
      () => calls.push(['renameEnum', kit.name, fresh]) && Object.assign(kit, { name: fresh }),
      () =>
        calls.push(['renameEnumValue', kit.name, { from: kit.value, to: fresh }]) &&
        Object.assign(kit, { value: fresh }),
      () =>
        onMysql
          ? calls.push(['createTable', `${fresh}_a`], ['renameTable', `${fresh}_a`, fresh])
          : calls.push(['createSchema', fresh], ['createTable', `${fresh}.a`], ['renameTable', `${fresh}.a`, fresh]),
      () =>
        dialect === 'sqlite'
          ? calls.push(['createVirtualTable', fresh, 'fts5', ['body']])
          : onMysql
            ? call('addColumn', fresh, 'integer') &&
              call('addIndex', 'id', { name: fresh, unique: true, where: `${fresh} > 0` })
            : call('addExclusionConstraint', `(id + ${step}) WITH =`),
      () => call('addColumn', fresh, 'integer') && call('addUniqueConstraint', [fresh, 'id']),
      ...(column
        ? [
            () => call('renameColumn', column.name, fresh) && Object.assign(column, { name: fresh }),
            () =>
              call('changeColumnDefault', column.name, { from: column.default, to: step }) &&
              Object.assign(column, { default: step }),
            () =>
              call('changeColumnNull', column.name, !!column.required) &&
              Object.assign(column, { required: !column.required, used: true }),
            () => {
              const type = column.type === 'integer' ? 'bigint' : 'integer'
              call('changeColumn', column.name, type, { from: { type: column.type } })
              column.type = type
            },
            () =>
              call('addCheckConstraint', `${onMysql ? `\`${column.name}\`` : column.name} > -${step + 1}`) &&
              Object.assign(column, { used: true }),
            () =>
              call('addIndex', [column.name, 'id'], column.used ? { name: fresh } : {}) &&
              Object.assign(column, { used: true }),
            () => {
              // A removed column comes back bare and empty, so one with an index or a constraint would not be restored.
              if (column.used) return
              call('removeColumn', column.name, column.type, { default: column.default })
              table.columns.splice(table.columns.indexOf(column), 1)
              if (column.origin) lost.push([table.origin, column.origin])
            },
          ]
        : []),
    ]
    actions[action % actions.length]()
  })
  return { calls, lost }
}

/** The catalog, and what it does not show. */
async function schemaOf(db) {
  const { parts } = await readStructure(db)
  const others = parts.flatMap((part) => (part.is === 'table' ? [...part.uniques, ...part.exclusions] : [part]))
  return { ...(await unorderedCatalogOf(db)), others }
}

eachDatabase((env) => {
  const open = quickDatabases(env)

  const shared = env.dialect === 'mysql' ? CALLS.filter(suitsMysql) : CALLS
  it.each([...shared, ...OWN_CALLS[env.dialect]].map((call) => [call[0], JSON.stringify(call.slice(1)), call]))(
    '%s %s goes up, down and up',
    async (_, __, [name, ...args]) => {
      const db = await open()
      await seed(db)
      const before = await schemaOf(db)
      const migrator = migratorOf(db, (m) => m[name](...args))
      await migrator.migrate()
      const after = await schemaOf(db)
      expect(after).not.toEqual(before)
      await migrator.rollback()
      expect(await schemaOf(db)).toEqual(before)
      await migrator.migrate()
      expect(await schemaOf(db)).toEqual(after)
    },
  )

  // Only PostgreSQL looks for a name outside the tenant.
  if (env.dialect === 'postgres')
    it('each command goes up and down in a tenant, and leaves the same names outside it alone', async () => {
      const url = await env.lendUrl()
      const db = await env.open({ url: `${url}?options=-c%20lock_timeout%3D2000` })
      const tenant = db.withSchema('tenant')
      await migratorOf(tenant).migrate()
      for (const each of [db, tenant]) await seed(each)
      const stateOf = async (each) => {
        const schema = new Schema(each)
        const state = { enums: await schema.enums() }
        for (const table of ['people', 'teams']) {
          if (!(await schema.tableExists(table))) continue
          const parts = ['columns', 'indexes', 'foreignKeys', 'checkConstraints', 'uniqueConstraints']
          for (const part of parts) state[`${table} ${part}`] = new Set(await schema[part](table))
        }
        return { ...state, tables: await schema.tables() }
      }
      const outside = await schemaOf(db)
      // The lock makes any statement that reaches these tables fail, even one that the rollback would undo.
      const outsider = await env.open({ url })
      const { rollback } = await outsider.beginSandbox()
      await outsider.query('lock table people, teams')
      for (const [command, ...args] of [...OWN_CALLS.postgres, ...CALLS.slice(COLUMNS.length)]) {
        if (command === 'createSchema') continue
        const label = `${command} ${JSON.stringify(args)}`
        const migrator = migratorOf(tenant, (m) => m[command](...args))
        const before = await stateOf(tenant)
        await migrator.migrate()
        expect(await stateOf(tenant), label).not.toEqual(before)
        await migrator.rollback()
        expect(await stateOf(tenant), label).toEqual(before)
      }
      await rollback()
      expect(await schemaOf(db)).toEqual(outside)
    })

  it('a rollback of any valid commands restores the schema, and the rows of the columns it left', async () => {
    const choice = fc.noBias(fc.tuple(fc.nat(1000), fc.nat(1000), fc.nat(1000)))
    const property = fc.asyncProperty(
      fc.array(choice, { minLength: 4, maxLength: 14, size: 'max' }),
      async (choices) => {
        const db = await open()
        await seed(db)
        const { calls, lost } = commandsFrom(choices, env.dialect)
        const state = async () => {
          const rows = {
            teams: await db.query('select * from teams order by id'),
            people: await db.query('select * from people order by id'),
          }
          for (const [table, column] of lost) for (const row of rows[table]) delete row[column]
          return { catalog: await schemaOf(db), rows }
        }
        const before = await state()
        const migrator = migratorOf(db, (m) => {
          for (const [name, ...args] of calls) m[name](...args)
        })
        await migrator.migrate()
        await migrator.rollback()
        expect(await state()).toEqual(before)
      },
    )
    await fc.assert(property, { seed: 20261221, numRuns: Number(process.env.PROPERTY_RUNS ?? 25) })
  })
})
