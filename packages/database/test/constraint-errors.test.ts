import type { RawBuilder } from 'kysely'
import { expect, it } from 'vitest'
import {
  CheckViolation,
  columnsOf,
  engineOf,
  InvalidForeignKey,
  isValueError,
  NotNullViolation,
  RecordInvalid,
  RecordNotUnique,
  type StatementInvalid,
  sql,
  type TableFacts,
} from '../src/index.ts'
import { namesIn } from '../src/postgres/error-names.ts'
import { eachDatabase, failureOf, type TestEnvironment } from './support.ts'

/** Runs DDL that is written with standard quotes. `refusal` gives a statement's error, and its columns in `table`. */
async function setUp(env: TestEnvironment, ...ddl: string[]) {
  const db = await env.open()
  const spelled = (text: string) => (env.server ? text.replaceAll('"', '`') : text)
  for (const statement of ddl) await db.query(spelled(statement))
  const refusal = async (statement: string | RawBuilder<unknown>, table = 'items') => {
    const query = typeof statement === 'string' ? spelled(statement) : statement
    const error = (await failureOf(db.query(query))) as StatementInvalid
    return { error, found: columnsOf(error, (await engineOf(db).table(table)) as TableFacts) }
  }
  return { db, refusal }
}

const namesOf = ({ table, constraint, columns }: StatementInvalid) => ({ table, constraint, columns })

eachDatabase((env) => {
  const product = env.server ?? env.dialect

  it('names a unique index of two columns', async () => {
    const { refusal } = await setUp(
      env,
      'create table items (shop int, "Sku, no." int)',
      'create unique index "by.sku" on items (shop, "Sku, no.")',
    )
    const { error, found } = await refusal('insert into "items" values (1, 2), (1, 2)')
    const columns = ['shop', 'Sku, no.']
    expect(error).toBeInstanceOf(RecordNotUnique)
    expect(namesOf(error)).toEqual(
      {
        postgres: { table: 'items', constraint: 'by.sku', columns },
        sqlite: { table: 'items', columns },
        mysql: { table: 'items', constraint: 'by.sku' },
        mariadb: { constraint: 'by.sku' },
      }[product],
    )
    expect([found, isValueError(error)]).toEqual([columns, false])
  })

  it('finds the columns of a primary key', async () => {
    const { refusal } = await setUp(env, 'create table items (id integer primary key)', 'insert into items values (1)')
    expect((await refusal('insert into items values (1)')).found).toEqual(['id'])
  })

  it.each(["x' for key 'items.by_name", "x' for key 'by_name'", 'x) Key (name)=(y', 'items.name\n', '€'.repeat(250)])(
    'takes no name from the duplicate value %#',
    async (value) => {
      const { refusal } = await setUp(
        env,
        'create table items (sku varchar(255), name varchar(255))',
        'create unique index by_sku on items (sku)',
        'create unique index by_name on items (name)',
      )
      const { found } = await refusal(sql`insert into items (sku) values (${value}), (${value})`)
      expect(found).toEqual(['sku'])
    },
  )

  it('finds the columns in an index of an expression', async () => {
    env.skipOnMysql('MariaDB has no index of an expression', 'mariadb')
    const { refusal } = await setUp(
      env,
      'create table items (shop int, sku varchar(20), "lower" int)',
      `create unique index "it's" on items (shop, (lower(sku)))`,
    )
    const { error, found } = await refusal("insert into items values (1, 'a', 1), (1, 'A', 2)")
    expect([error.constraint, error.columns, found]).toEqual(["it's", undefined, ['shop', 'sku']])
  })

  it('leaves out the condition of a partial index', async () => {
    const index = {
      mysql: 'create unique index live on items (sku, (if(gone is null,1,NULL)))',
      mariadb:
        'alter table items add joinery_where_1 int as (if(gone is null,1,NULL)) invisible, add unique live (sku, joinery_where_1)',
    }[product as string]
    const { refusal } = await setUp(
      env,
      'create table items (sku int, gone int)',
      index ?? 'create unique index live on items (sku) where gone is null',
    )
    expect((await refusal('insert into items (sku) values (1), (1)')).found).toEqual(['sku'])
  })

  it('names a foreign key by the table that has it, from either end', async () => {
    const { refusal } = await setUp(
      env,
      'create table shops (a int, b int, primary key (a, b))',
      'create table items (a int, "Shop b" int, constraint "to shop" foreign key (a, "Shop b") references shops (a, b))',
      'insert into shops values (1, 1)',
      'insert into items values (1, 1)',
    )
    const columns = product === 'sqlite' ? undefined : ['a', 'Shop b']
    const { error } = await refusal('insert into items values (1, 2)')
    expect(error).toBeInstanceOf(InvalidForeignKey)
    expect(namesOf(error)).toEqual(columns ? { table: 'items', constraint: 'to shop', columns } : {})
    expect((await refusal('delete from shops')).found).toEqual(columns)
    expect((await refusal('delete from shops', 'shops')).found).toBeUndefined()
  })

  it.each(['insert into items values (1, null)', 'insert into items (id) values (1)'])(
    'names the NOT NULL column in: %s',
    async (statement) => {
      const { refusal } = await setUp(env, `create table items (id int, "owner's name" varchar(9) not null)`)
      const { error, found } = await refusal(statement)
      expect(error).toBeInstanceOf(NotNullViolation)
      expect(namesOf(error)).toEqual({ table: env.server ? undefined : 'items', columns: ["owner's name"] })
      expect(found).toEqual(["owner's name"])
    },
  )

  it('names a check, and finds the columns that it mentions', async () => {
    const { refusal } = await setUp(
      env,
      `create table items (low int, "High" int, note varchar(9), size int check (size > 0), "Age" int check ("Age" > 0),
        constraint "in order" check (low < "High" or 'note' = ')'))`,
    )
    const { error, found } = await refusal('insert into items (low, "High") values (2, 1)')
    expect(error).toBeInstanceOf(CheckViolation)
    expect([error.constraint, found, isValueError(error)]).toEqual(['in order', ['low', 'High'], false])
    expect((await refusal('insert into items (size) values (0)')).found).toEqual(['size'])
    expect((await refusal('insert into items ("Age") values (0)')).found).toEqual(['Age'])
  })

  it('tells a refused value from a wrong statement', async () => {
    const ddl = {
      sqlite: ['create table items (id integer primary key, size int) strict'],
      postgres: [
        "create type mood as enum ('ok')",
        'create domain positive as int check (value > 0)',
        `create table items (size smallint, code varchar(2), day date, mood mood, doc json, price positive,
          body text unique, span int4range, exclude using gist (span with &&))`,
        "insert into items (span) values ('[1,5)')",
      ],
      mysql: [
        "create table items (size smallint, code varchar(2), day date, mood enum('ok'), doc json, old text charset latin1)",
      ],
    }[env.dialect]
    const forged = ["x' for column 'code' at row 1", "x' for column `a`.`items`.`code` at row 1"]
    const noise = Array.from({ length: 500 }, () => crypto.randomUUID()).join('')
    const common = { size: ['70000', ...forged], code: ['abc'], day: forged, mood: ['bad'] }
    const values: Record<string, string[]> = {
      sqlite: { id: ['x'], size: forged },
      postgres: { ...common, doc: ['{'], price: ['0'], body: [noise, noise.slice(0, 4000)], span: ['[2,3)'] },
      mysql: { ...common, old: ['😀'], ...(product === 'mysql' && { doc: ['{'] }) },
    }[env.dialect]
    const told = { sqlite: ['size'], postgres: ['span'], mysql: ['size', 'code', 'day', 'mood', 'doc'] }[env.dialect]
    const { refusal } = await setUp(env, ...ddl)
    for (const [column, texts] of Object.entries(values)) {
      for (const text of texts) {
        const { error } = await refusal(sql`insert into items (${sql.ref(column)}) values (${text})`)
        expect(isValueError(error), error.message).toBe(true)
        expect(error.columns ?? (told.includes(column) ? [] : [column]), error.message).toEqual([column])
      }
    }
    if (env.server) expect(isValueError((await refusal(sql`select 1 from items where old = ${'😀'}`)).error)).toBe(true)
    expect(isValueError((await refusal('insert into items (nothing) values (1)')).error)).toBe(false)
    expect([isValueError(new Error('too long')), isValueError(undefined)]).toEqual([false, false])
  })

  if (env.dialect === 'postgres') {
    it('finds the columns of a partitioned table, whose errors name the partition', async () => {
      const { refusal } = await setUp(
        env,
        'create table items (sku int unique) partition by range (sku)',
        'create table rest partition of items default',
      )
      const { error, found } = await refusal('insert into items values (1), (1)')
      expect([error.table, found]).toEqual(['rest', ['sku']])
    })
  }

  if (env.dialect === 'sqlite') {
    it('takes no name from the message of a trigger', async () => {
      const { refusal } = await setUp(
        env,
        'create table items (sku int)',
        "create trigger no before insert on items begin select raise(abort, 'UNIQUE constraint failed: items.a, items.sku'); end",
      )
      const { error } = await refusal('insert into items values (1)')
      expect([error.name, namesOf(error)]).toEqual(['StatementInvalid', {}])
    })
  }
})

it.each([
  ['23505', 'Schlüssel »(shop, "a""b")=(1, (x)=(y))« existiert bereits.', ['shop', 'a"b']],
  ['23505', 'キー (shop)=(1) はすでに存在します。', ['shop']],
  ['23505', 'Key (lower(sku))=((shop)=(1)) already exists.', undefined],
  ['23503', 'Schlüssel (id)=(1) ist nicht in Tabelle »shops« vorhanden.', undefined],
])("reads PostgreSQL's %s with the detail %s", (code, detail, columns) => {
  expect(namesIn(Object.assign(new Error('…'), { code, detail })).columns).toEqual(columns)
})

it('gives RecordInvalid an issue for each message, unless it is given issues', () => {
  const details = { record: {}, errors: { name: ['is short', 'is odd'] } }
  expect(new RecordInvalid('', details).issues).toEqual([
    { path: ['name'], code: 'invalid', message: 'is short' },
    { path: ['name'], code: 'invalid', message: 'is odd' },
  ])
  const issues = [{ path: ['lines', 1], code: 'taken', message: 'is taken' }]
  expect(new RecordInvalid('', { ...details, issues }).issues).toBe(issues)
})
