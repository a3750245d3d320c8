import { CheckViolation } from '@joinery/database'
import { onMysql } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { differences, dumpSchema, loadSchema, readStructure } from '../src/index.ts'
import { definitionOf, openSchema } from './mysql-support.ts'
import { catalogOf, dumpOf, insertDefaults } from './support.ts'

const OLD_DATABASE = `
  create table users (id int(10) unsigned not null auto_increment primary key, name varchar(40) not null default 'é',
    nick varchar(20) character set utf8mb4 collate utf8mb4_unicode_ci, admin tinyint(1) not null default 0, level tinyint(4),
    role enum('user', 'it''s') not null default 'user', perms set('a', 'b') default 'a,b', born year default 1999,
    flag bit(1) default b'1', mask bit(5) default b'101', zip int(5) zerofill, score float(5,2), ratio double unsigned,
    bio mediumtext, photo longblob, hash binary(4), at time(3) default '01:02:03.5', day date default '2020-02-29',
    joined datetime not null default '0000-00-00 00:00:00', seen timestamp not null default now() on update now(),
    secret int invisible, key by_name (name(10), level desc) comment 'Why', unique key (nick)) charset latin1 comment 'Old';
  create table posts (id mediumint primary key, number bigint not null auto_increment, user_id int unsigned, editor_id int unsigned,
    title varchar(30), length int as (char_length(title)) virtual, loud varchar(31) as (concat(title, '!')) stored, doc json,
    token char(36) character set ascii default (uuid()), unique key (number), key (length),
    foreign key (user_id) references users (id) on delete cascade on update restrict,
    constraint editor foreign key (editor_id) references users (id) on delete set null) row_format = compact;
  create table logs (day date not null, number int not null auto_increment, line text, spot point not null,
    primary key (day, number), fulltext key (line), spatial key (spot)) engine = MyISAM charset utf8mb3;
  create table a_pages (path text not null, user_id int unsigned, primary key (path(20)), key by_user (user_id),
    constraint owner foreign key (user_id) references users (id));
  create algorithm = merge sql security invoker view admins as select id, name from users where admin = 1 with check option;
  create trigger named before insert on posts for each row set new.title = coalesce(new.title, 'none')`

onMysql((env) => {
  async function expectRoundTrip(db) {
    const other = await env.open()
    const { source, omissions } = await dumpSchema(db)
    expect(omissions).toEqual([])
    await loadSchema(other, await dumpOf(source))
    expect(await catalogOf(other)).toEqual(await catalogOf(db))
    expect(differences(await readStructure(db), await readStructure(other))).toEqual([])
    expect((await dumpSchema(other)).source).toBe(source)
    return { other, source }
  }

  it('dumps an old database, so that loading it gives no difference', async () => {
    const { db, schema } = await openSchema(env)
    await schema.execute(OLD_DATABASE)
    const { source } = await expectRoundTrip(db)
    expect(source).toContain(
      "m.createTable('users', { id: false, charset: 'latin1', collation: 'latin1_swedish_ci', comment: 'Old' }",
    )
    expect(source).toContain("t.integer('id', { unsigned: true, primaryKey: true })")
    expect(source).toContain("t.boolean('admin', { null: false, default: false })")
    expect(source).toContain("options: 'ENGINE=MyISAM'")
    expect(source.match(/CREATE TABLE \S+/g)).toEqual([expect.stringContaining('a_pages')])
    expect(source).not.toMatch(/DEFINER|joinery_test/)
  })

  it('tells no default from the word NULL, and keeps quotes, emoji and bytes', async () => {
    const { db, schema } = await openSchema(env)
    const row = { a: null, b: 'NULL', c: "it's", d: '😀?\\\n', e: '😀', f: Buffer.from([0, 255]), g: '' }
    await schema.createTable('t', { id: false }, (t) => {
      for (const name of 'abcd') t.string(name, { default: row[name] })
      t.text('e', { default: row.e }).binary('f', { limit: 4, default: row.f }).string('g', { default: '' })
    })
    const { other, source } = await expectRoundTrip(db)
    expect(source).toContain(
      `t.string('a')\n      t.string('b', { default: 'NULL' })\n      t.string('c', { default: "it's" })`,
    )
    await insertDefaults(other, 't')
    expect(await other.query('select * from t')).toEqual([row])
  })

  it('keeps the accents of an expression on a latin1 column', async () => {
    const { db } = await openSchema(
      env,
      "create table t (a char(1), b varchar(9) as (concat(a, 'é')), check (a <> 'ü')) charset latin1; alter table t force",
    )
    const other = await env.open()
    await loadSchema(other, await dumpOf((await dumpSchema(db)).source))
    expect(differences(await readStructure(db), await readStructure(other))).toEqual([])
    await other.query("insert into t (a) values ('?')")
    expect(await other.query('select b from t')).toEqual([{ b: '?é' }])
    await expect(other.query("insert into t (a) values ('ü')")).rejects.toThrow(CheckViolation)
  })

  it("writes MySQL's options of an index as commands", async () => {
    const { db, schema } = await openSchema(env)
    await schema.createTable('t', (t) => {
      t.text('a', { index: { length: 5 } }).string('b', { index: { unique: true, where: "b <> 'x'" } })
      if (env.server === 'mysql') t.integer('n').index('(n + 1) DESC, lower(b)', { name: 'computed' })
    })
    await schema.disableIndex('t', 'index_t_on_a')
    const { other, source } = await expectRoundTrip(db)
    expect(source).not.toContain('execute')
    expect(await definitionOf(other, 't')).toMatch(/INVISIBLE|IGNORED/)
  })

  it.each([
    ['modify a int', /t.a: type is int, but should be int unsigned/],
    ['modify b timestamp null', /t.b: attributes is none, but should be ON UPDATE CURRENT_TIMESTAMP/],
    ['modify c text charset latin1', /t.c: collation is latin1_swedish_ci/],
    ['drop index by_c, add index by_c (c(6))', /by_c on t: definition is .*6.*, but should be .*5/],
    ['engine = MyISAM', /table t: options is ENGINE=MyISAM/],
    ['charset latin1', /table t: collation is latin1_swedish_ci/],
  ])('reports the difference after %s', async (change, message) => {
    const { db } = await openSchema(
      env,
      'create table t (a int unsigned, b timestamp null on update now(), c text, key by_c (c(5)))',
    )
    const before = await readStructure(db)
    await db.query(`alter table t ${change}`)
    expect(differences(before, await readStructure(db))).toContainEqual(expect.stringMatching(message))
  })

  it('reports what it leaves out, and the rest loads', async () => {
    const { db } = await openSchema(
      env,
      `create table t (a int); create table gone (a int); create view broken as select * from gone; drop table gone;
      create table \`a.b\` (a int); create event sweep on schedule every 1 day disable do delete from t`,
    )
    const { source, omissions } = await dumpSchema(db)
    expect(omissions).toEqual(['table `a.b`, whose name has a dot', 'event sweep', 'view broken'])
    await loadSchema(await env.open(), await dumpOf(source))
  })
})
