import { expect, it } from 'vitest'
import { engineOf } from '../../src/index.ts'
import { onMysql, statementsOf } from './support.ts'

onMysql((env) => {
  async function described(definition: string, name = 'things') {
    const db = await env.open({ pool: { max: 1 } })
    await db.query(definition)
    const table = await engineOf(db).table(name)
    const each = (fact) => Object.fromEntries(table.columns.map((column) => [column.name, column[fact]]))
    return { db, table, each }
  }

  it('describes types alike on both servers', async () => {
    const { each } = await described(`create table things (a int unsigned, b tinyint(1), c tinyint, d bit(1), e bit(8),
      f year, g enum('x'), h set('y'), i json, j longtext, k varbinary(9), l timestamp(3) null, m point)`)
    expect(Object.values(each('sqlType')).join('; ')).toBe(
      "int unsigned; tinyint(1); tinyint; bit(1); bit(8); year; enum('x'); set('y'); json; longtext; varbinary(9); timestamp(3); point",
    )
    expect(Object.values(each('kind')).join(' ')).toBe(
      'integer boolean integer boolean integer integer string string json string binary datetime other',
    )
  })

  it('gives defaults as SQL alike on both servers, and leaves to the server those that it garbles', async () => {
    const { each } = await described(String.raw`create table things (none varchar(9), word varchar(9) default 'NULL',
      quoted varchar(9) default 'it''s \\', n int default -5, at datetime(6) default current_timestamp(6),
      emoji varchar(9) default '🪚', bytes varbinary(9) default x'ff00', body text default ('é'))`)
    expect(each('defaultSql')).toEqual({
      none: null,
      word: "'NULL'",
      quoted: String.raw`'it''s \\'`,
      n: '-5',
      at: 'current_timestamp(6)',
      emoji: 'default(`emoji`)',
      bytes: 'default(`bytes`)',
      body: env.server === 'mysql' ? 'default(`body`)' : "'é'",
    })
  })

  it('finds keys, triggers and engines', async () => {
    const { db, table } = await described(`create table parents (a int, b int, primary key (b, a)) ;
      create table things (id int primary key, x int, y int, body varchar(99), unique (y, x), unique (body(9)),
        foreign key (y, x) references parents (b, a));
      create trigger t before update on things for each row set new.x = 1;
      create table old (n int) engine MyISAM; create view seen as select id from things`)
    const engine = engineOf(db)
    const parents = await engine.table('parents')
    expect(parents.primaryKey).toEqual(['b', 'a'])
    expect(table).toMatchObject({
      foreignKeys: [{ columns: ['y', 'x'], table: parents.id, references: ['b', 'a'] }],
      intercepted: ['update'],
      isTransactional: true,
      canLockRows: true,
    })
    expect(table.uniqueKeys.toSorted()).toEqual([['id'], ['y', 'x']])
    expect(table.uniqueColumns).toContain('body')
    expect(await engine.table('old')).toMatchObject({ isTransactional: false })
    expect(await engine.table('seen')).toMatchObject({ isView: true, canLockRows: false })
    expect((await engine.table(table.id)).id).toBe(table.id)
  })

  it('reads several tables in one statement, and takes a name as a name', async () => {
    const { db } = await described(
      "create table things (n int); create table `it's ``odd\\` (n int); create table b (n int)",
    )
    const engine = engineOf(db)
    const reading = async () => [
      await engine.table('b', () => ["it's `odd\\", 'missing']),
      await engine.table("it's `odd\\"),
    ]
    expect(await statementsOf(db, reading)).toHaveLength(1)
    for (const name of ['missing', 'Things', 'thing_', '🪚', "'); drop table b; -- */", 'nowhere.things', ''])
      expect(await engine.table(name), name).toBeUndefined()
  })

  it('finds a temporary table, which information_schema does not list', async () => {
    const { table } = await described('create temporary table things (id int auto_increment primary key, doc json)')
    expect(table).toMatchObject({ primaryKey: ['id'], columns: [{ autoIncrement: true }, { kind: 'json' }] })
  })
})
