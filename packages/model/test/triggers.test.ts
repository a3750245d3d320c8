import { eachDatabase, postgres, sqlite } from '@joinery/testkit'
import { afterCommit, afterDestroy, hasAndBelongsToMany, hasMany, sql, validates } from 'joinery'
import { expect, it } from 'vitest'
import { define, rowsIn, withTables } from './associations/support.ts'
import { refuses } from './support.ts'

const TABLES = [
  "create table crates ($id, name text, code text default ''); create table labels ($id); create table nails ($id, crate_id integer)",
  'create table crates_labels (crate_id integer, label_id integer); create table log (what text)',
  "insert into crates (name) values ('a'); insert into labels values (1), (2)",
  'insert into nails values (1, 1); insert into crates_labels values (1, 1)',
]

function crates(db, options = {}) {
  const heard = []
  define(db, 'Label', ['id'])
  define(db, 'Nail', ['id', 'crateId'])
  const members = {
    name: validates({ presence: true }),
    labels: hasAndBelongsToMany({ joinTable: 'crates_labels' }),
    nails: hasMany({ dependent: 'deleteAll' }),
    hear: [afterDestroy(), afterCommit()],
  }
  const Crate = define(db, 'Crate', ['id', 'name', 'code'], members, options)
  Crate.prototype.hear = () => heard.push('heard')
  return { Crate, heard }
}

const counts = (db) =>
  rowsIn(
    db,
    'select (select count(*) from crates) a, (select count(*) from nails) b, (select count(*) from crates_labels) c, (select count(*) from log) d',
  )

/** A trigger that logs a write, and then skips it. */
const skipping = (env, event, table) =>
  env.dialect === 'sqlite'
    ? `create trigger skip before ${event} on ${table} begin insert into log values ('x'); select raise(ignore); end`
    : `create function skip() returns trigger language plpgsql as $$ begin insert into log values ('x'); return null; end $$;
       create trigger skip before ${event} on ${table} for each row execute function skip()`

eachDatabase((env) => {
  it.each([
    ['insert', 'crates', (crate) => crate.constructor.create({ name: 'b' })],
    ['update', 'crates', (crate) => crate.update({ name: 'b' })],
    ['delete', 'crates', (crate) => crate.destroy()],
    ['delete', 'nails', (crate) => crate.destroy()],
    ['delete', 'crates_labels', (crate) => crate.destroy()],
    ['delete', 'crates_labels', (crate) => crate.labels.replace([2])],
    ['insert', 'crates_labels', (crate) => crate.labels.add(2)],
  ])('fails and stores nothing where a trigger skips the %s on %s', async (event, table, write) => {
    env.skipOnMysql('a trigger cannot skip a write')
    const db = await withTables(env, ...TABLES, skipping(env, event, table))
    const { Crate, heard } = crates(db)
    const crate = await Crate.find(1)
    await refuses(() => write(crate), 'RecordNotSaved', /trigger/)
    expect([await counts(db), heard, crate.isDestroyed]).toEqual([['1 1 1 0'], [], false])
  })

  it('announces the removal of a row once, whichever copy of it comes first', async () => {
    const { Crate, heard } = crates(await withTables(env, ...TABLES))
    for (const copy of [await Crate.find(1), await Crate.find(1)]) await copy.destroy()
    expect(heard).toHaveLength(2)
  })

  it('holds what a trigger stored, and leaves to the database a default that nobody gave', async () => {
    const numbering = {
      mysql: `create trigger a before insert on crates for each row
                set new.code = if(new.code = '', concat('C', (select max(id) + 1 from crates)), new.code);
              create trigger b before update on crates for each row set new.name = upper(new.name)`,
      sqlite: `create trigger a after insert on crates begin update crates set code = 'C' || id where id = new.id and code = ''; end;
           create trigger b after update of name on crates begin update crates set name = upper(name) where id = new.id; end`,
      postgres: `create function number() returns trigger language plpgsql as $$ begin
             if new.code = '' then new.code = 'C' || new.id; else new.name = upper(new.name); end if; return new; end $$;
           create trigger a before insert or update on crates for each row execute function number()`,
    }[env.dialect]
    const { Crate } = crates(await withTables(env, ...TABLES, numbering))
    const crate = await Crate.create({ name: 'b' })
    expect(crate.code).toBe('C2')
    await crate.update({ name: 'c' })
    expect([crate.name, crate.changes]).toEqual(['C', {}])
  })

  it('refuses a list in the sql tag where it would be one value', async () => {
    const { Crate } = crates(await withTables(env, ...TABLES))
    const list = ['a', 'b']
    await refuses(() => Crate.where(sql`name not in (${list})`), 'InvalidArgument', 'sql.join')
    await refuses(
      () => Crate.findBySql(sql`select * from crates where name in (${list})`),
      'InvalidArgument',
      'sql.join',
    )
    const whole = {
      sqlite: sql`name in (select value from json_each(${list}))`,
      postgres: sql`name = any(${list})`,
      mysql: sql`json_contains(${list}, json_quote(name))`,
    }[env.dialect]
    expect([await Crate.where(whole).count(), await Crate.where(sql`name not in (${sql.join(list)})`).count()]).toEqual(
      [1, 0],
    )
  })
})

it('writes through the INSTEAD OF triggers of a SQLite view, and sums what it computes', async () => {
  const db = await withTables(
    sqlite,
    ...TABLES,
    'create view boxes as select id, name, code, id * 2.5 as weight from crates',
    `create trigger u instead of update on boxes begin insert into log values ('x'); update crates set name = new.name where id = old.id and new.name <> 'no'; end;
     create trigger i instead of insert on boxes begin insert into crates (id, name) values (new.id, new.name); end;
     create trigger d instead of delete on boxes begin delete from crates where id = old.id; end`,
  )
  const Box = define(db, 'Box', ['id', 'name', 'code', 'weight'])
  const box = await Box.find(1)
  await box.update({ name: 'b' })
  await refuses(() => box.update({ name: 'no' }), 'RecordNotSaved')
  expect([await Box.pluck('name'), await counts(db)]).toEqual([['b'], ['1 1 1 1']])
  expect((await Box.create({ id: 2, name: 'c' })).toJSON()).toEqual({ id: 2, name: 'c', code: '', weight: 5 })
  expect([await Box.sum('weight'), await Box.updateAll({ name: 'd' })]).toEqual([7.5, 2])
  await box.destroy()
  expect(await Box.deleteAll()).toBe(1)
})

/** Runs `work` as a role with these rights alone. The role goes with the transaction. */
async function asRole(db, rights, work) {
  await db.sandbox(async () => {
    const role = `clerk_${process.pid}_${Date.now()}`
    await db.query(`create role ${role}; ${rights.replaceAll('$role', role)}; set local role ${role}`)
    await work()
  })
}

it('keeps the links and dependents of a row that a policy does not let go', async () => {
  const policy = 'alter table crates enable row level security; create policy reading on crates for select using (true)'
  const db = await withTables(postgres, ...TABLES, policy)
  const { Crate, heard } = crates(db)
  await asRole(db, 'grant all on all tables in schema public to $role', async () => {
    const crate = await Crate.find(1)
    await refuses(() => crate.destroy(), 'RecordNotSaved', 'policy')
    await refuses(() => crate.update({ name: 'b' }), 'RecordNotSaved', 'policy')
    expect([await counts(db), heard]).toEqual([['1 1 1 0'], []])
  })
})

it('links with no right but to read the two ends', async () => {
  const db = await withTables(postgres, ...TABLES)
  const { Crate } = crates(db)
  const Label = define(db, 'Label', ['id'], { crates: hasAndBelongsToMany() })
  await asRole(db, 'grant select on crates, labels to $role; grant all on crates_labels to $role', async () => {
    await (await Label.find(2)).crates.add(1)
    await (await Crate.find(1)).labels.replace([2])
    expect(await rowsIn(db, 'select * from crates_labels')).toEqual(['1 2'])
  })
})

it('links again after one failure, once another process has revoked the right to update the owner', async () => {
  const url = await postgres.createUrl()
  const admin = await withTables({ ...postgres, open: () => postgres.open({ url }) }, ...TABLES)
  const role = `linker_${process.pid}_${Date.now()}`
  await admin.query(`create role ${role}; grant all on all tables in schema public to ${role}`)
  try {
    const db = await postgres.open({ url })
    const crate = await crates(db).Crate.find(1)
    const replace = (ids) =>
      db.transaction(() => db.query(`set local role ${role}`).then(() => crate.labels.replace(ids)))
    await replace([2])
    await admin.query(`revoke update on crates from ${role}`)
    await refuses(() => replace([1]), 'StatementInvalid', 'permission denied')
    await replace([1])
    expect(await rowsIn(db, 'select * from crates_labels')).toEqual(['1 1'])
  } finally {
    await admin.query(`drop owned by ${role}; drop role ${role}`)
  }
})

it('throws RecordNotSaved for a new row or a new value that a policy forbids', async () => {
  const policy = `alter table crates enable row level security;
    create policy own on crates using (true) with check (name <> 'no')`
  const db = await withTables(postgres, ...TABLES, policy)
  const { Crate, heard } = crates(db)
  const rights =
    'grant all on all tables in schema public to $role; grant all on all sequences in schema public to $role'
  await asRole(db, rights, async () => {
    const writes = [
      () => Crate.create({ name: 'no' }),
      () => Crate.create({ name: 'no', labels: [1] }),
      () => Crate.insertAll([{ name: 'no' }]),
      async () => (await Crate.find(1)).update({ name: 'no' }),
    ]
    for (const write of writes) await refuses(write, 'RecordNotSaved', 'policy')
    await refuses(() => db.query("insert into crates (name) values ('no')"), 'StatementInvalid', 'policy')
    expect([await counts(db), heard]).toEqual([['1 1 1 0'], []])
  })
})
