import { eachDatabase, postgres, skipOnPglite, sqlite } from '@joinery/testkit'
import { belongsTo, column, hasAndBelongsToMany, hasMany, Model, model, validates } from 'joinery'
import { describe, expect, it } from 'vitest'
import { refuses } from '../support.ts'
import { define, names, rowsIn, withTables } from './support.ts'

const NONDETERMINISTIC = "create collation blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false)"

it('restores one soft-deleted link of a member, however its links spell the key', async () => {
  const db = await withTables(
    sqlite,
    'create table birds (id text collate nocase primary key); create table trees ($id)',
    'create table nests ($id, tree_id integer, bird_id text, gone datetime)',
    "insert into birds values ('Wren'); insert into trees values (1)",
    "insert into nests values (1, 1, 'wren', '2026-01-01 00:00:00'), (2, 1, 'WREN', '2026-01-01 00:00:00')",
  )
  define(db, 'Bird', ['id'])
  define(db, 'Nest', ['id', 'gone'], { tree: belongsTo(), bird: belongsTo() }, { softDelete: 'gone' })
  const tree = await define(db, 'Tree', ['id'], { nests: hasMany(), birds: hasMany({ through: 'nests' }) }).find(1)
  await tree.birds.add('Wren')
  expect(await rowsIn(db, 'select id from nests where gone is null')).toEqual(['2'])
})

describe.each([
  [sqlite, 'text collate nocase', 'text collate nocase', 'wren'],
  [sqlite, 'text collate nocase', 'text', 'wren'],
  [sqlite, 'text collate rtrim', 'text collate rtrim', 'Wren '],
  [postgres, 'citext', 'citext', 'wren'],
  [postgres, 'citext', 'text', 'wren'],
  [postgres, 'char(6)', 'char(8)', 'Wren '],
  [postgres, 'char(6)', 'varchar(8)', 'Wren '],
  [postgres, 'text collate blind', 'text collate blind', 'wren'],
])('keys that only the database calls equal', (env, keyType, pointerType, other) => {
  it(`follows its equality everywhere (${env.dialect}, ${keyType} and ${pointerType})`, async () => {
    if (keyType.endsWith('blind')) skipOnPglite('needs the collation data of ICU')
    const db = await withTables(
      env,
      ...(env === postgres ? [keyType.endsWith('blind') ? NONDETERMINISTIC : 'create extension citext'] : []),
      `create table birds (id ${keyType} primary key); create table trees ($id)`,
      `create table eggs ($id, bird_id ${pointerType}); create table birds_trees (tree_id integer, bird_id ${pointerType})`,
      `insert into birds values ('Wren'), ('Owl'); insert into eggs (bird_id) values ('${other}'), ('Wren'), ('Owl')`,
      `insert into trees values (1); insert into birds_trees values (1, '${other}')`,
    )
    const Bird = define(db, 'Bird', ['id'], { eggs: hasMany({ dependent: 'destroy' }) })
    const Egg = define(db, 'Egg', ['id'], { bird: belongsTo() })
    const tree = await define(db, 'Tree', ['id'], { birds: hasAndBelongsToMany() }).find(1)
    const wren = await Bird.find('Wren')
    expect([await wren.eggs.count(), (await wren.eggs).length, (await wren.eggs).length]).toEqual([2, 2, 2])
    expect((await Bird.order('id').preload('eggs')).map(({ eggs }) => eggs.records.length)).toEqual([1, 2])
    expect((await Egg.order('id').preload('bird')).map(({ bird }) => bird.record.id.trim())).toEqual([
      'Wren',
      'Wren',
      'Owl',
    ])
    expect([await Egg.where({ bird: wren }).count(), await Egg.whereHas('bird').count()]).toEqual([2, 3])
    await wren.eggs.replace(await wren.eggs)
    await tree.birds.add(other, 'Wren')
    await tree.birds.replace([other])
    expect([await Egg.count(), await rowsIn(db, 'select count(*) from birds_trees')]).toEqual([3, ['1']])
    await tree.birds.delete(other)
    expect([await tree.birds, await rowsIn(db, 'select count(*) from birds_trees')]).toEqual([[], ['0']])
  })
})

const yard = (env) =>
  withTables(
    env,
    'create table sheds ($id, number integer unique, name text); create table door_keys ($id, code text unique)',
    'create table rakes ($id, name text, shed_id integer references sheds (number) on update cascade)',
    'create table door_keys_sheds (shed_id integer references sheds (number), key_id text references door_keys (code))',
    "insert into sheds (number, name) values (2, 'red'), (1, 'blue'), (null, 'new'); insert into door_keys (code) values ('2'), ('1')",
    "insert into rakes (name, shed_id) values ('old', 1)",
  )

eachDatabase((env) => {
  it('refuses an association whose foreign key points at another column', async () => {
    const db = await yard(env)
    const Shed = define(db, 'Shed', ['id', 'number'], {
      rakes: hasMany(),
      keys: hasAndBelongsToMany({ primaryKey: 'number' }),
    })
    const Rake = define(db, 'Rake', ['id'], { shed: belongsTo() })
    define(db, 'Key', ['id', 'code'], {}, { table: 'door_keys' })
    const [shed, rake] = [await Shed.find(1), await Rake.find(1)]
    const uses = [
      () => rake.shed,
      () => shed.rakes,
      () => Rake.create({ shed }),
      () => Rake.where({ shed }),
      () => Rake.preload('shed'),
    ]
    for (const use of uses) await refuses(use, 'ConfigurationError', "primaryKey: 'number'")
    await refuses(() => shed.keys.add(1), 'ConfigurationError', "associationPrimaryKey: 'code'")
    const byName = define(db, 'Shed', ['id', 'name'], { rakes: hasMany({ primaryKey: 'name' }) })
    await refuses(async () => (await byName.find(1)).rakes, 'ConfigurationError', 'unique index')
  })

  it('links by the unique column that primaryKey names, and takes ids as primary keys', async () => {
    const db = await yard(env)
    const primaryKey = 'number'
    const Shed = define(db, 'Shed', ['id', 'number', 'name'], {
      rakes: hasMany({ primaryKey }),
      keys: hasAndBelongsToMany({ primaryKey, associationPrimaryKey: 'code' }),
    })
    const Rake = define(db, 'Rake', ['id', 'name'], { shed: belongsTo({ primaryKey }) })
    define(db, 'Key', ['id', 'code'], {}, { table: 'door_keys' })
    const [red, blue, unnumbered] = await Shed.order('id')
    await Rake.create({ name: 'a', shed: red })
    await red.rakes.create({ name: 'b' })
    expect((await Rake.order('id').preload('shed')).map(({ shed }) => shed.record.name)).toEqual(['blue', 'red', 'red'])
    expect([names(await blue.rakes), await Rake.where({ shed: red }).count()]).toEqual([['old'], 2])
    await red.keys.replace([1, 2])
    await red.keys.delete(2)
    expect([await rowsIn(db, 'select * from door_keys_sheds'), await red.keys.all().ids()]).toEqual([['2 2'], [1]])
    expect((await Shed.order('id').preload('keys')).map(({ keys }) => keys.records.length)).toEqual([1, 0, 0])
    await refuses(() => unnumbered.keys.add(1), 'RecordNotSaved', 'NULL')
    await refuses(() => Rake.create({ shed: unnumbered }), 'RecordNotSaved', 'NULL')
    await unnumbered.destroy()
    await blue.update({ number: 7 })
    expect(await blue.rakes.count()).toBe(1)
  })

  it('refuses to follow a key that was not read', async () => {
    const db = await yard(env)
    const Shed = define(db, 'Shed', ['id', 'number'], { rakes: hasMany({ primaryKey: 'number' }) })
    const Rake = define(db, 'Rake', ['id'], { shed: belongsTo({ primaryKey: 'number' }) })
    const [[rake], [shed]] = [
      await Rake.findBySql('select id from rakes'),
      await Shed.findBySql('select id from sheds'),
    ]
    await refuses(() => rake.shed, 'InvalidArgument', '"shed_id", which this Rake was read without')
    for (const use of [() => shed.rakes, () => shed.rakes.clear(), () => Rake.create({ shed })])
      await refuses(use, 'InvalidArgument', '"number"')
  })

  it("leaves a module's name out of default keys and tables, and looks for classes inside it first", async () => {
    const db = await withTables(
      env,
      'create table tills ($id); create table drawers ($id, till_id integer)',
      'create table clerks ($id); create table clerks_tills (till_id integer, clerk_id integer)',
    )
    const Drawer = define(db, 'Shop::Drawer', ['id', 'tillId'])
    define(db, 'Shop::Clerk', ['id'])
    const till = await define(db, 'Shop::Till', ['id'], {
      drawers: hasMany(),
      staff: hasAndBelongsToMany({ className: 'Clerk' }),
    }).create()
    await till.staff.create()
    expect([await till.drawers.create(), await till.staff.count()]).toEqual([expect.any(Drawer), 1])
  })

  it('counts type and key together in the scope of a uniqueness', async () => {
    const db = await withTables(
      env,
      'create table reels ($id); create table poems ($id)',
      'create table prizes ($id, name text, work_id integer, work_type text)',
    )
    const Prize = define(db, 'Prize', ['id', 'name'], {
      work: belongsTo({ polymorphic: true }),
      name: validates({ uniqueness: { scope: 'work' } }),
    })
    const [reel, poem] = [await define(db, 'Reel', ['id']).create(), await define(db, 'Poem', ['id']).create()]
    for (const work of [reel, poem]) await Prize.create({ name: 'gold', work })
    await refuses(() => Prize.create({ name: 'gold', work: poem }), 'RecordInvalid')

    // As a minifier leaves it.
    const On = class extends Model {}
    column()(On.prototype, 'id')
    model({ table: 'poems' })(On)
    On.use(db)
    await refuses(async () => Prize.create({ work: await On.find(1) }), 'ConfigurationError', '@model({ name')
  })

  it('throws where a required reference has no row', async () => {
    const db = await yard(env)
    define(db, 'Shed', ['id', 'number'])
    const Rake = define(db, 'Rake', ['id'], { shed: belongsTo({ primaryKey: 'number', required: true }) })
    expect((await (await Rake.find(1)).shed).id).toBe(2)
    await refuses(async () => (await Rake.create()).shed, 'RecordNotFound', 'Rake.shed is required')
  })
})
