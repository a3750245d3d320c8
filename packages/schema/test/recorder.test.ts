import { InvalidArgument, IrreversibleMigration } from '@joinery/database'
import { sqlite } from '@joinery/testkit'
import { describe, expect, it } from 'vitest'
import { lockId } from '../src/ddl/rails-lock-id.ts'
import { CommandRecorder, defineMigration, Schema, TableDefinition } from '../src/index.ts'
import { commandsOf } from '../src/migrator/plan.ts'

const list = (commands) => commands.map(({ name, args }) => [name, ...args])

describe('CommandRecorder', () => {
  it('only records, until it is replayed on its delegate', async () => {
    const schema = new Schema(await sqlite.open())
    const m = new CommandRecorder(schema)
    m.record('createTable', ['people'])
    m.addBelongsTo('people', 'team')
    expect(m.commands).toEqual([
      { name: 'createTable', args: ['people'] },
      { name: 'addReference', args: ['people', 'team'] },
    ])
    expect(await m.delegate.tables()).toEqual([])
    await m.replay()
    expect(await schema.columnExists('people', 'team_id')).toBe(true)
    await expect(new CommandRecorder().replay()).rejects.toThrow(/no schema/)
  })

  it('lets its commands and its direction be assigned, and lists the names of commands', () => {
    const m = new CommandRecorder()
    m.commands = [{ name: 'addBelongsTo', args: ['people', 'team'] }]
    m.reverting = true
    m.createSchema('depot')
    expect(list(m.commands)).toEqual([
      ['addReference', 'people', 'team'],
      ['dropSchema', 'depot'],
    ])
    expect(() => Object.assign(m, { commands: [{ name: 'addColum' }] })).toThrow(/Did you mean "addColumn"/)
    expect(CommandRecorder.commandNames.filter((name) => typeof m[name] !== 'function')).toEqual(['executeBlock'])
  })

  it('keeps the arguments as they were at the call', () => {
    const m = new CommandRecorder()
    const options = { limit: 1 }
    m.addColumn('t', 'a', 'string', options)
    options.limit = 2
    expect(m.commands[0].args[3]).toEqual({ limit: 1 })
  })

  it('restores its state when a reverted block throws', () => {
    const m = new CommandRecorder()
    m.createTable('a')
    const failing = () => {
      expect(m.reverting).toBe(true)
      m.createTable('b')
      m.execute('select 1')
    }
    expect(() => m.revert(failing)).toThrow(IrreversibleMigration)
    expect(m.reverting).toBe(false)
    expect(list(m.commands)).toEqual([['createTable', 'a']])
  })

  it('reverts a whole migration of either form', async () => {
    const m = new CommandRecorder()
    const ran = []
    m.revert(defineMigration({ change: (m) => m.renameTable('a', 'b') }))
    expect(list(m.commands)).toEqual([['renameTable', 'b', 'a']])
    const other = new CommandRecorder(new Schema(await sqlite.open()))
    other.revert({ up: () => ran.push('up'), down: () => ran.push('down') })
    other.revert(() => other.upOnly(() => ran.push('upOnly')))
    await other.replay()
    expect(ran).toEqual(['down'])
    expect(() => m.revert({ up() {} })).toThrow(/no down/)
  })

  it.each([
    [['addColumn', 't', 'a', 'text', { ifNotExists: true }], [['removeColumn', 't', 'a', 'text', { ifExists: true }]]],
    [['addColumn', 't', 'a', 'text', {}], [['removeColumn', 't', 'a', 'text', {}]]],
    [['removeIndex', 't', 'a', { ifExists: true }], [['addIndex', 't', 'a', { ifNotExists: true }]]],
    [['createTable', 't', { ifNotExists: true, id: false }], [['dropTable', 't', { id: false }]]],
    [['addForeignKey', 't', 'u', { validate: false }], [['removeForeignKey', 't', 'u']]],
    [['validateForeignKey', 't', 'u'], []],
    [['validateConstraint', 't', 'c'], []],
    [['removeUniqueConstraint', 't', ['a'], { name: 'u' }], [['addUniqueConstraint', 't', ['a'], { name: 'u' }]]],
    [['removeExclusionConstraint', 't', 'a WITH ='], [['addExclusionConstraint', 't', 'a WITH =']]],
    [['renameEnum', 'a', { to: 'b' }], [['renameEnum', 'b', 'a']]],
    [['dropSchema', 's', { force: 'cascade' }], [['createSchema', 's']]],
    [['dropVirtualTable', 't', 'fts5', ['a']], [['createVirtualTable', 't', 'fts5', ['a']]]],
    [['execute', 'a', { down: 'b' }], [['execute', 'b', { down: 'a' }]]],
    [
      ['removeColumns', 't', 'a', 'b', { type: 'date' }],
      [
        ['addColumn', 't', 'a', 'date'],
        ['addColumn', 't', 'b', 'date'],
      ],
    ],
    [
      ['changeColumn', 't', 'a', 'text', { null: false, from: { type: 'string', limit: 5 } }],
      [['changeColumn', 't', 'a', 'string', { limit: 5, null: true, from: { type: 'text', null: false } }]],
    ],
  ])('inverts %j', ([name, ...args], inverse) => {
    expect(list(new CommandRecorder().inverseOf(name, args))).toEqual(inverse)
  })

  it.each([
    [['removeColumn', 'people', 'age'], /removeColumn\("people", "age"\): its type is unknown/],
    [['dropTable', 'people'], /dropTable\("people"\).*Pass a block/],
    [['dropTable', 'people', { ifExists: true }], /Pass a block/],
    [['dropTable', 'a', 'b'], /several tables/],
    [['changeColumnDefault', 'people', 'age', 0], /changeColumnDefault.*\{ from, to \}/],
    [['changeColumnDefault', 'people', 'age', { to: 0 }], /changeColumnDefault.*\{ from, to \}/],
    [['removeForeignKey', 'people', { column: 'team_id' }], /removeForeignKey.*second table/],
    [['removeForeignKey', 'people'], /removeForeignKey.*second table/],
    [['changeColumn', 'people', 'age', 'text'], /changeColumn.*from: \{ type/],
    [['addUniqueConstraint', 'people', { usingIndex: 'i' }], /index that it took over/],
    [['removeUniqueConstraint', 'people', { name: 'u' }], /columns are unknown/],
    [['removeExclusionConstraint', 'people', { name: 'x' }], /expression is unknown/],
    [['dropEnum', 'mood', { ifExists: true }], /values are unknown/],
    [['addEnumValue', 'mood', 'ok'], /cannot remove a value/],
    [['renameEnumValue', 'mood', { to: 'ok' }], /\{ from, to \}/],
    [['dropVirtualTable', 'search'], /module and arguments/],
    [['vacuum'], /no such command/],
  ])('says what %j lacks to be reversed', ([name, ...args], message) => {
    const invert = () => new CommandRecorder().inverseOf(name, args)
    expect(invert).toThrow(IrreversibleMigration)
    expect(invert).toThrow(message)
  })
})

describe('a mistake is refused before any SQL', () => {
  it.each([
    [
      (m) => m.addReference('notes', 'subject', { polymorphic: true, foreignKey: true }),
      /addReference\("notes", "subject"\) is polymorphic/,
    ],
    [
      (m) => m.createTable('people', (t) => t.integer('id')),
      /createTable\("people"\) redefines its primary key.*id: false/,
    ],
    [(m) => m.addIndex('people', 'name', { uniq: true }), /addIndex.* has no option "uniq". Did you mean "unique"/],
    [
      (m) => m.createTable('people', (t) => t.string('a', { nul: false })),
      /"people" has no option "nul". Did you mean "null"/,
    ],
    [(m) => m.addReference('a', 'b', { foreignKey: { on_delete: 'cascade' } }), /Did you mean "onDelete"/],
    [(m) => m.addForeignKey('a', 'b', { onDelete: 'cascad' }), /Did you mean "cascade"/],
    [(m) => m.addColumn('people', 'age'), /The type of addColumn\("people", "age"\)/],
    [(m) => m.addColumn('people', 'a', 'string', { limit: '5); drop' }), /"limit".*whole number/],
    [(m) => m.addColumn('people', 'a', 'virtual', { type: 'text' }), /lacks its expression/],
    [(m) => m.addColumn('people', 'a', 'date', { default: () => 'now()' }), /sql`…` for an expression/],
    [(m) => m.addIndex('people', 'a', 'b'), /takes its options as an object/],
    [(m) => m.addIndex('people', []), /a name or a list of names/],
    [(m) => m.renameTable('a', 'b', 'c'), /an argument too many/],
    [(m) => m.changeColumnNull('people', 'age'), /true or false/],
    [(m) => m.changeColumnDefault('people', 'age'), /The default of changeColumnDefault/],
    [(m) => m.createTable('people', async () => {}), /remove async/],
    [(m) => m.dropTable('people', (t) => t.string('a', { nul: true })), /Did you mean "null"/],
    [(m) => m.createTable('a', { force: true, ifNotExists: true }), /contradict/],
    [(m) => m.createJoinTable('people', 'people'), /columns: \['person_id', 'friend_id'\]/],
    [(m) => m.createEnum('mood', ['a', 'a']), /different texts/],
    [(m) => m.addColumn('people', 'mood', 'enum'), /which enum/],
    [(m) => m.addEnumValue('mood', 'a', { before: 'b', after: 'c' }), /Keep one/],
    [(m) => m.addUniqueConstraint('people', 'a', { usingIndex: 'i' }), /either its columns or/],
    [(m) => m.changeTable('people', (t) => t.indexExists('name')), /t.indexExists cannot answer.*m.reversible/],
    [(m) => m.reversible({ upp() {} }), /Did you mean "up"/],
    [(m) => m.record('addColum', []), /Did you mean "addColumn"/],
    [() => defineMigration({ chnage() {} }), /Did you mean "change"/],
    [() => defineMigration({ change() {}, down() {} }), /Keep one form/],
  ])('%s', async (change, message) => {
    await expect(commandsOf({ change }, 'up')).rejects.toThrow(InvalidArgument)
    await expect(commandsOf({ change }, 'up')).rejects.toThrow(message)
  })
})

describe('TableDefinition', () => {
  it('holds a table as data', () => {
    const t = new TableDefinition('notes', { temporary: true, options: 'STRICT' })
    t.string('first', 'last', { null: false }).references('subject', { polymorphic: true })
    t.belongsTo('author', { foreignKey: { toTable: 'people' } })
      .integer('gone', { index: true })
      .removeColumn('gone')
    expect(t).toMatchObject({ name: 'notes', temporary: true, options: 'STRICT', as: undefined })
    expect(t.columns.map(({ name }) => name)).toEqual(['first', 'last', 'subject_type', 'subject_id', 'author_id'])
    expect(t.get('last')).toEqual({ name: 'last', type: 'string', options: { null: false } })
    expect(t.indexes).toEqual([
      { columns: ['subject_type', 'subject_id'], options: { name: 'index_notes_on_subject' } },
      { columns: ['author_id'], options: {} },
    ])
    expect(t.foreignKeys).toEqual([{ toTable: 'people', options: { column: 'author_id' } }])
    t.indexes = t.indexes.slice(1)
    expect(t.indexes).toEqual([{ columns: ['author_id'], options: {} }])
  })
})

it('locks the id that Rails locks', () => {
  expect(lockId('app_development')).toBe(5277929974492897470n)
})
