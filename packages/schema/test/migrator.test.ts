import { ConfigurationError, engineOf, InvalidArgument, IrreversibleMigration, MigrationError } from '@joinery/database'
import { eachDatabase, postgres, sqlite } from '@joinery/testkit'
import { describe, expect, it } from 'vitest'
import { Migrator, Schema } from '../src/index.ts'
import { column, failureOf, migratorOf, quickDatabases } from './support.ts'

const creating = (table) => ({ change: (m) => m.createTable(table) })
const tablesOf = async (db) => (await new Schema(db).tables()).filter((name) => name !== 'schema_migrations')
const statesOf = async (migrator) => (await migrator.status()).map(({ version, state }) => `${version} ${state}`)
const ran = (results) => results.map(({ version, direction }) => `${version} ${direction}`)

function signal() {
  let resolve
  return Object.assign(new Promise((done) => (resolve = done)), { send: () => resolve() })
}

eachDatabase((env) => {
  const open = quickDatabases(env)
  const ABC = { '001_a': creating('a'), '2_b': creating('b'), '10_c': creating('c') }

  describe('Migrator', () => {
    it("goes by the number of a version, and keeps Rails' history", async () => {
      const db = await open()
      const migrator = new Migrator(db, { migrations: ABC })
      expect(await migrator.status()).toEqual([
        { version: '001', name: 'a', state: 'down' },
        { version: '2', name: 'b', state: 'down' },
        { version: '10', name: 'c', state: 'down' },
      ])
      expect(await new Schema(db).tables()).toEqual([])
      expect(ran(await migrator.migrate({ to: 2 }))).toEqual(['001 up', '2 up'])
      expect(ran(await migrator.migrate())).toEqual(['10 up'])
      expect(await column(db, 'select version from schema_migrations order by 1')).toEqual(['1', '10', '2'])
      expect(await new Schema(db).columns('schema_migrations')).toMatchObject([
        { name: 'version', type: 'string', primaryKey: true, null: false },
      ])
      expect(ran(await migrator.redo({ steps: 2 }))).toEqual(['10 down', '2 down', '2 up', '10 up'])
      expect(ran(await migrator.rollback())).toEqual(['10 down'])
      expect(ran(await migrator.migrate({ to: '0' }))).toEqual(['2 down', '001 down'])
      expect(await migrator.rollback()).toEqual([])
      expect(await tablesOf(db)).toEqual([])
    })

    it('runs a migration that arrives late, and reports one that is gone or doubled', async () => {
      const db = await open()
      const { '2_b': late, ...early } = ABC
      await new Migrator(db, { migrations: early }).migrate()
      const migrator = new Migrator(db, { migrations: { '001_a': ABC['001_a'], '2_b': late } })
      expect(await statesOf(migrator)).toEqual(['001 up', '2 down', '010 missing'])
      expect(ran(await migrator.migrate())).toEqual(['2 up'])
      await expect(migrator.rollback()).rejects.toThrow(/010: it has been applied, but its file is gone/)
      await expect(new Migrator(db, { migrations: { ...ABC, '02_d': late } }).migrate()).rejects.toThrow(
        /"2_b" and "02_d" share/,
      )
    })

    it('refuses bad arguments', async () => {
      const db = await open()
      const migrator = new Migrator(db, { migrations: ABC })
      await expect(migrator.migrate({ to: 3 })).rejects.toThrow(/No migration has the version 3/)
      await expect(migrator.migrate({ to: '' })).rejects.toThrow(InvalidArgument)
      await expect(migrator.rollback({ step: 2 })).rejects.toThrow(/Did you mean "steps"/)
      await expect(migrator.rollback({ steps: -1 })).rejects.toThrow(InvalidArgument)
      expect(() => new Migrator(db, {})).toThrow(ConfigurationError)
      expect(await tablesOf(db)).toEqual([])
    })

    it('undoes a migration that throws, keeps those before it, and works the next time', async () => {
      const db = await open()
      let problem = new Error('Not today')
      const migrator = migratorOf(db, creating('a'), {
        async up(schema) {
          await schema.createTable('b')
          if (problem) throw problem
        },
      })
      const error = await failureOf(migrator.migrate())
      expect(error).toBeInstanceOf(MigrationError)
      expect(error).toMatchObject({
        cause: problem,
        message: 'The migration 2_step failed: Not today. Its changes were undone.',
      })
      expect([await tablesOf(db), await statesOf(migrator)]).toEqual([['a'], ['1 up', '2 down']])
      problem = undefined
      expect(ran(await migrator.migrate())).toEqual(['2 up'])
    })

    it('waits for commands that up did not await, and fails with them', async () => {
      const db = await open()
      const up = (schema) => {
        schema.createTable('a')
        schema.addColumn('nowhere', 'x', 'text')
        schema.createTable('b')
      }
      await expect(migratorOf(db, { up }).migrate()).rejects.toThrow(
        /1_step failed at addColumn\("nowhere", "x", "text"\)/,
      )
      expect(await tablesOf(db)).toEqual([])
    })

    it('goes on after a failed command that up caught', async () => {
      const db = await open()
      const up = async (schema) => {
        await schema.createTable('a')
        await schema.createTable('a').catch(() => schema.createTable('b'))
      }
      await migratorOf(db, { up }).migrate()
      expect(await tablesOf(db)).toEqual(['a', 'b'])
    })

    it('says how far a migration without a transaction got', async () => {
      const db = await open()
      const change = (m) => {
        m.createTable('a')
        m.transaction(() => {
          m.createTable('b')
          m.createTable('a')
        })
      }
      const migrator = migratorOf(db, { transaction: false, change })
      const [kept, state] =
        env.dialect === 'mysql'
          ? [/transaction: false.*is kept\. Done: createTable\("a"\)\./, '1 partial']
          : [/transaction: false.*is kept, up to createTable\("a"\)\./, '1 down']
      await expect(migrator.migrate()).rejects.toThrow(kept)
      expect([await tablesOf(db), await statesOf(migrator)]).toEqual([['a'], [state]])
    })

    it.each([
      [
        'a command',
        (m) => m.removeColumn('a', 'x'),
        /2_step is irreversible.*removeColumn\("a", "x"\): its type is unknown/,
      ],
      ['a missing down', { up() {} }, /2_step is irreversible.*no down/],
    ])('changes nothing when %s makes a rollback of several impossible', async (_, second, message) => {
      const db = await open()
      const migrator = migratorOf(db, (m) => m.createTable('a', (t) => t.text('x')), second, creating('c'))
      await migrator.migrate()
      const error = await failureOf(migrator.rollback({ steps: 2 }))
      expect(error).toBeInstanceOf(IrreversibleMigration)
      expect(error.message).toMatch(message)
      expect(await tablesOf(db)).toEqual(['a', 'c'])
    })

    it.each([
      ['awaits a write', (db) => db.kysely.insertInto('a').defaultValues().execute()],
      ['starts a write', (db) => void db.query('insert into a default values')],
      ['inspects through a schema', (db) => new Schema(db).columnExists('a', 'id')],
      ['inspects through m', (_, m) => m.columnExists('a', 'id')],
      ["writes in a table's block", (db, m) => m.createTable('c', () => void db.query('insert into a default values'))],
    ])('points to reversible when change %s', async (_, touch) => {
      const db = await open()
      const change = async (m) => {
        m.createTable('b')
        await touch(db, m)
      }
      await expect(migratorOf(db, creating('a'), { transaction: false, change }).migrate()).rejects.toThrow(
        /2_step.*m\.reversible/,
      )
      expect([await tablesOf(db), await db.query('select * from a')]).toEqual([['a'], []])
    })

    it('runs reversible code in its place and in the transaction', async () => {
      const db = await open()
      const seen = []
      const count = async () => void seen.push(...(await column(db, 'select count(*) from a')))
      const migrator = migratorOf(db, async (m) => {
        await m.createTable('a')
        m.upOnly(() => db.kysely.insertInto('a').values({ id: 1 }).execute())
        m.reversible({ up: count, down: count })
      })
      await migrator.migrate()
      await migrator.rollback()
      expect([seen, await tablesOf(db)]).toEqual([[1, 1], []])
      await expect(migratorOf(db, (m) => m.upOnly(() => m.createTable('a'))).migrate()).rejects.toThrow(
        /use the schema that the callback is given/,
      )
    })

    it('runs inside a sandbox, and leaves nothing', async () => {
      env.skipOnMysql('a change of the schema would commit the sandbox, and is refused')
      const db = await open()
      await db.sandbox(async () => {
        await migratorOf(db, creating('a'), (m) => m.addColumn('a', 'x', 'text', { null: false })).migrate()
        expect(await tablesOf(db)).toEqual(['a'])
      })
      expect(await new Schema(db).tables()).toEqual([])
    })

    it('reports each step', async () => {
      const events = []
      const onProgress = (event) => events.push(`${event.type} ${event.command?.name ?? event.source.name}`)
      await new Migrator(await open(), { migrations: { '1_a': creating('a') }, onProgress }).migrate()
      expect(events).toEqual([
        'migrationStart a',
        'commandStart createTable',
        'commandEnd createTable',
        'migrationEnd a',
      ])
    })
  })

  describe('the lock', () => {
    it('covers a migration with no transaction on a pool of one, and has a deadline', async () => {
      const db = await env.open({ pool: { max: 1 } })
      const other = await env.open({ url: engineOf(db).settings.url })
      const [started, finish] = [signal(), signal()]
      const migrations = { '1_slow': { transaction: false, up: () => started.send() ?? finish } }
      const first = new Migrator(db, { migrations }).migrate()
      await started
      await expect(new Migrator(other, { migrations, lockTimeoutMs: 30 }).migrate()).rejects.toThrow(
        /Waited 30 ms for the migration lock \(the .*lock/,
      )
      const second = new Migrator(other, { migrations, onProgress: finish.send }).migrate()
      expect([ran(await first), await second]).toEqual([['1 up'], []])
    })
  })
})

it('lets migrators of one database in memory take turns', async () => {
  const db = await sqlite.open({ url: 'sqlite::memory:' })
  const results = await Promise.all([1, 2, 3].map(() => migratorOf(db, creating('a'), creating('b')).migrate()))
  expect(ran(results.flat())).toEqual(['1 up', '2 up'])
})

describe('the lock on PostgreSQL', () => {
  const advisoryLocks =
    "from pg_locks where locktype = 'advisory' and database = (select oid from pg_database where datname = current_database())"

  it('lets a concurrent index finish while another migrator waits, and belongs to no session', async () => {
    const db = await postgres.open({ prepare: false })
    await db.query(`create table t (a int); do $$ begin
      execute format('alter database %I set default_transaction_isolation = serializable', current_database()); end $$`)
    const waiting = signal()
    const up = async (schema) => {
      await waiting
      await schema.addIndex('t', 'a', { algorithm: 'concurrently' })
    }
    const options = {
      migrations: { '1_index': { transaction: false, up } },
      onProgress: (event) => event.type === 'waiting' && waiting.send(),
    }
    const results = await Promise.all([new Migrator(db, options).migrate(), new Migrator(db, options).migrate()])
    expect(ran(results.flat())).toEqual(['1 up'])
    expect(await new Schema(db).indexExists('t', 'a')).toBe(true)
    expect(await column(db, `select count(*) ${advisoryLocks}`)).toEqual([0])
  })

  it('keeps a migration from committing once it is lost', async () => {
    const db = await postgres.open()
    const migrator = migratorOf(db, (m) => {
      m.createTable('a')
      m.execute(`select pg_terminate_backend(pid, 5000) ${advisoryLocks}`)
    })
    await expect(migrator.migrate()).rejects.toThrow(/advisory lock .* was lost/)
    expect(await tablesOf(db)).toEqual([])
  })
})
