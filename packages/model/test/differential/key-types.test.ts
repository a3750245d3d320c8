// Links every type of key with every type that can point at it, and holds each read and edit against a join in plain SQL.
import { eachDatabase } from '@joinery/testkit'
import { belongsTo, hasAndBelongsToMany, hasMany, hasOne, sql } from 'joinery'
import { expect, it } from 'vitest'
import { define } from '../associations/support.ts'
import { refuses } from '../support.ts'

const NUMBERS = {
  sqlite: ['integer', 'numeric(10)', 'numeric(10, 2)', 'float'],
  postgres: ['smallint', 'bigint', 'numeric(10)', 'numeric(10, 2)', 'float', 'real'],
  mysql: ['smallint', 'bigint unsigned', 'numeric(10)', 'numeric(10, 2)', 'double', 'float'],
}
const TEXTS = {
  sqlite: ['text', 'text collate nocase', 'char(40)', ''],
  postgres: ['text', 'citext', 'char(40)'],
  mysql: ['varchar(40)', 'varchar(40) collate utf8mb4_bin', 'char(40) character set latin1'],
}

const MYSQL_TYPES = {
  mysql: { text: 'varchar(40)', uuid: 'char(36) character set ascii' },
  mariadb: { text: 'varchar(40)' },
}

const uuid = (n) => `0000000${n}-0000-4000-8000-abcdefabcdef`
const quoted = (text) => `'${text}'`

/** The SQL of three keys, and of the pointers: some at each key in turn, in several spellings, and some at none. */
function valuesFor(key, pointer, dialect) {
  const types = [key, pointer]
  if (types.includes('uuid')) {
    const stray = pointer === 'uuid' ? uuid(9) : 'junk'
    return [[1, 2, 3].map(uuid), [uuid(3), uuid(1), uuid(1).toUpperCase(), uuid(2), stray]].map((list) =>
      list.map(quoted),
    )
  }
  if (types.every((type) => TEXTS[dialect].includes(type)))
    return [['ash', 'Elm', 'oak'].map(quoted), ['oak', 'ash', 'ASH', 'Elm', 'elm', 'ash ', 'junk'].map(quoted)]
  const holdsText = TEXTS[dialect].includes(pointer)
  const others = holdsText
    ? ["'1'", "'junk'", ...(dialect === 'sqlite' || key.includes('numeric') ? ["'2.0'"] : [])]
    : /2\)|float|double/.test(pointer)
      ? ['1.5']
      : []
  return [
    ['1', '2', '3'],
    ['3', '1', '1', '2', '9', ...others],
  ]
}

function mysqlJoinOf(key, pointer) {
  if (key === 'uuid') return (column) => `hex(lower(${column})) = hex(concat(keepers.id))`
  const asNumber = (text) => `if(${text} regexp '^[0-9.]+$', ${text} + 0, null)`
  if ([key, pointer].some((type) => NUMBERS.mysql.includes(type)))
    return (column) => `${asNumber('keepers.id')} = ${asNumber(column)}`
  // A converted text has the default collation of its character set, as these keys do.
  const charset = key.includes('latin1') ? 'latin1' : 'utf8mb4'
  const asRead = (column) => (pointer === 'uuid' ? `lower(${column})` : column)
  return (column) => `keepers.id = convert(${asRead(column)} using ${charset}) ${/collate.*/.exec(key) ?? ''}`
}

/** The join that a person would write: by the equality of the key's type, with casts where PostgreSQL needs them. */
function joinOf(key, pointer, dialect) {
  if (dialect === 'mysql') return mysqlJoinOf(key, pointer)
  if (key === 'uuid') return (column) => `lower(cast(${column} as text)) = cast(keepers.id as text)`
  const areNumbers = [key, pointer].every((type) => NUMBERS[dialect].includes(type))
  if (dialect === 'sqlite' || areNumbers) return (column) => `keepers.id = ${column}`
  const asNumber = (text) => `substring(${text}::text from '^[0-9.]+$')::numeric`
  if ([key, pointer].some((type) => NUMBERS[dialect].includes(type)))
    return (column) => `${asNumber('keepers.id')} = ${asNumber(column)}`
  const type = TEXTS[dialect].includes(key) ? key : 'text'
  return (column) => `keepers.id::${type} = ${column}::text::${type}`
}

function pairsOf(dialect) {
  const types = [...NUMBERS[dialect], ...TEXTS[dialect]]
  const texts = TEXTS[dialect]
  return [
    ...types.flatMap((key) => types.map((pointer) => [key, pointer])),
    ...['uuid', ...texts].map((pointer) => ['uuid', pointer]),
    ...texts.map((key) => [key, 'uuid']),
  ]
}

async function apiary(env, key, pointer) {
  const db = await env.open()
  const [keys, pointers] = valuesFor(key, pointer, env.dialect)
  const rows = (values) => values.map((value, at) => `(${value}, ${at + 1})`)
  const [keyType, pointerType] = [key, pointer].map(
    (type) => (env.dialect === 'mysql' && MYSQL_TYPES[env.server][type]) || type,
  )
  await db.query(`${env.dialect === 'postgres' ? 'create extension if not exists citext;' : ''}
    create table keepers (id ${keyType} primary key, n integer);
    create table hives (keeper_id ${pointerType}, n integer primary key); create index by_keeper on hives (keeper_id);
    create table hives_keepers (keeper_id ${pointerType}, hive_id integer);
    insert into keepers values ${rows(keys)}; insert into hives values ${rows([...pointers, 'null'])};
    insert into hives_keepers select * from hives where keeper_id is not null`)
  const Keeper = define(db, 'Keeper', ['id', 'n'], {
    hives: hasMany(),
    hive: hasOne(),
    visited: hasAndBelongsToMany({ className: 'Hive' }),
  })
  const Hive = define(db, 'Hive', ['n', 'keeperId'], {
    keeper: belongsTo(),
    visitors: hasAndBelongsToMany({ className: 'Keeper' }),
    siblings: hasMany({ through: 'keeper', source: 'hives' }),
  })
  const on = joinOf(key, pointer, env.dialect)
  /** Each link of a table, as the numbers of its keeper and its hive. */
  const linksIn = async (table) => {
    const hive = `${table}.${table === 'hives' ? 'n' : 'hive_id'}`
    const select = `select keepers.n as keeper, ${hive} as hive from keepers join ${table} on ${on(`${table}.keeper_id`)}`
    return (await db.query(`${select} order by 1, 2`)).map(({ keeper, hive }) => [keeper, hive])
  }
  return { db, Keeper, Hive, linksIn }
}

const numbers = (records) =>
  [records]
    .flat()
    .flatMap((record) => record?.n ?? [])
    .sort((a, b) => a - b)

async function checkReads(Owner, name, membersOf) {
  const owners = () => Owner.order('n').toArray()
  const expected = (await owners()).map(({ n }) => membersOf(n))
  const held = (records) =>
    records.map((owner) => ('records' in owner[name] ? owner[name].records : owner[name].record))
  const ways = {
    async lazy() {
      const all = []
      for (const owner of await owners()) all.push(await owner[name])
      return all
    },
    batched: async () => Promise.all((await owners()).map((owner) => owner[name])),
    preloaded: async () => held(await Owner.order('n').preload(name)),
    'preloaded in a page': async () => held(await Owner.order('n').limit(50).preload(name)),
    selected: async () =>
      (await Owner.order('n').select((row) => ({ members: row[name].select('n') }))).map(({ members }) => members),
  }
  for (const [way, read] of Object.entries(ways))
    expect((await read()).map(numbers), `${name}, ${way}`).toEqual(expected)
  const having = (await owners()).filter((_, at) => expected[at].length > 0)
  expect(numbers(await Owner.whereHas(name)), `${name}, whereHas`).toEqual(numbers(having))
}

eachDatabase((env) => {
  it.each(pairsOf(env.dialect))('links a key of "%s" and a column of "%s" as SQL does', async (key, pointer) => {
    const { Keeper, Hive, linksIn } = await apiary(env, key, pointer)
    const links = await linksIn('hives')
    const hivesOf = (n) => links.flatMap(([keeper, hive]) => (keeper === n ? [hive] : []))
    const keepersOf = (n) => links.flatMap(([keeper, hive]) => (hive === n ? [keeper] : []))
    await checkReads(Keeper, 'hives', hivesOf)
    await checkReads(Keeper, 'hive', (n) => hivesOf(n).slice(0, 1))
    await checkReads(Keeper, 'visited', hivesOf)
    await checkReads(Hive, 'keeper', keepersOf)
    await checkReads(Hive, 'visitors', keepersOf)
    await checkReads(Hive, 'siblings', (n) => keepersOf(n).flatMap(hivesOf))
    const keepers = await Keeper.order('n')
    expect(await Promise.all(keepers.map(({ hives }) => hives.size()))).toEqual([1, 2, 3].map((n) => hivesOf(n).length))
    for (const keeper of keepers) expect(numbers(await Hive.where({ keeper }))).toEqual(hivesOf(keeper.n))

    const [first, second] = keepers
    const [one, spare] = [await Hive.find(1), await Hive.order('n').last()]
    // SQL links nothing between these two types, so a link that was stored would be lost.
    if (links.length === 0) {
      const edits = [
        () => first.hives.push(spare),
        () => first.visited.add(spare),
        () => spare.update({ keeper: first }),
      ]
      for (const edit of edits) await refuses(edit, 'InvalidArgument', 'cannot hold it')
      return
    }
    const others = links.filter(([keeper]) => keeper !== 1)
    await first.visited.add(spare, ...(await first.visited))
    expect(numbers(await first.visited.all())).toEqual([...hivesOf(1), spare.n])
    await first.visited.replace([one, spare])
    await first.visited.delete(one)
    expect(await linksIn('hives_keepers')).toEqual([[1, spare.n], ...others])
    await first.hives.replace([spare])
    expect([await linksIn('hives'), numbers(await first.hives)]).toEqual([[[1, spare.n], ...others], [spare.n]])
    await one.update({ keeper: second })
    const made = await second.hives.create({ n: 20 })
    expect(numbers(await second.hives)).toEqual([1, ...hivesOf(2), made.n])
    expect((await linksIn('hives')).filter(([keeper]) => keeper === 2).map(([, hive]) => hive)).toEqual([
      1,
      ...hivesOf(2),
      20,
    ])
  })

  it.each([
    ['text', 'integer', '01'],
    ['text', 'integer', 'ash'],
    ['numeric(10, 2)', 'numeric(10)', '1.5'],
    ['float', 'integer', 1.5],
  ])('refuses to store a key of %s in a column of %s, where %s would become another', async (key, pointer, id) => {
    const { db, Keeper, Hive } = await apiary(env, key, pointer)
    const before = await db.query(sql`select * from hives_keepers`)
    const [keeper, hive] = [await Keeper.create({ id }), await Hive.find(1)]
    for (const edit of [
      () => keeper.visited.push(hive),
      () => hive.visitors.add(keeper),
      () => keeper.hives.push(hive),
    ])
      await refuses(edit, 'InvalidArgument', 'cannot hold it')
    expect(await db.query(sql`select * from hives_keepers`)).toEqual(before)
  })
})
