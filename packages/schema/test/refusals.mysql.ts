import { InvalidArgument } from '@joinery/database'
import { onMysql } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { changesDuring, openSchema } from './mysql-support.ts'
import { failureOf, migratorOf } from './support.ts'

const ON_BOTH = [
  [(m) => m.addColumn('t', 'tags', 'string', { array: true }), /"tags" of "t" is an array/],
  [(m) => m.createTable('u', (t) => t.inet('host')), /PostgreSQL's type "inet"/],
  [(m) => m.changeColumn('t', 'a', 'decimal', { precision: 66 }), /at most 65 digits/],
  [(m) => m.addColumn('t', 'n', 'integer', { limit: 9 }), /1 to 8 bytes/],
  [(m) => m.addForeignKey('t', 't', { column: 'a', deferrable: 'deferred' }), /cannot defer the foreign key/],
  [(m) => m.addReference('t', 't', { foreignKey: { onDelete: 'setDefault' } }), /'setDefault'/],
  [(m) => m.addUniqueConstraint('t', 'a', { deferrable: 'immediate' }), /cannot defer a unique constraint/],
  [(m) => m.addIndex('t', 'a', { unique: true, nullsNotDistinct: true }), /nulls as equal/],
  [(m) => m.addIndex('t', 'a', { unique: true, type: 'fulltext' }), /fulltext index of "t" unique/],
  [(m) => m.addExclusionConstraint('t', 'a WITH ='), /no exclusion constraints/],
  [(m) => m.createSchema('shop'), /no schemas/],
  [(m) => m.dropTable('shop.items'), /"shop.items" for a table of another database/],
  [(m) => m.createTable('u', { id: false }), /needs a column/],
  [
    (m) => m.createTable('u', { options: 'ENGINE=MyISAM' }, (t) => t.references('t', { foreignKey: true })),
    /ignores foreign/,
  ],
  [(m) => m.renameColumn('t', 'a', 'x'.repeat(65)), /column name .* too long/],
  [(m) => m.createEnum('x'.repeat(52), ['a']), /limit is 51/],
  [(m) => m.createEnum('mood', ['ok ']), /space at the end/],
  [(m) => m.addColumn('t', '😀', 'string'), /allow in no name/],
  [(m) => m.changeTableComment('t', 'Fun 😀'), /question mark for "😀"/],
]
const ON_MARIADB = [
  [(m) => m.addIndex('t', 'abs(a)'), /cannot index the expression "abs\(a\)"/],
  [(m) => m.addColumn('t', 'b', 'virtual', { type: 'integer', as: 'a', null: false }), /generated column "b" NOT NULL/],
]

onMysql((env) => {
  it('refuses what the server cannot do by name, before the first step of the migration', async () => {
    const { db } = await openSchema(env)
    for (const [change, message] of [...ON_BOTH, ...(env.server === 'mariadb' ? ON_MARIADB : [])]) {
      const migrator = migratorOf(db, (m) => {
        m.createTable('t', (t) => t.bigint('a'))
        change(m)
      })
      const statements = await changesDuring(db, async () => {
        const error = await failureOf(migrator.migrate())
        expect([error.cause, error.message]).toEqual([expect.any(InvalidArgument), expect.stringMatching(message)])
      })
      expect(statements.filter((text) => !text.includes('schema_migrations'))).toEqual([])
    }
  })
})
