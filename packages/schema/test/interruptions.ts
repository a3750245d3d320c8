// For the tests that cut a migration short on MySQL and MariaDB.
import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { onTestFinished } from 'vitest'

/**
 * Stands between a client and the test's MySQL server. When `shouldCut(sql)` holds, that statement still reaches the
 * server, but the client is cut off before its answer.
 */
export async function cuttingProxy(url, shouldCut) {
  const target = new URL(url)
  const sockets = new Set()
  const proxy = createServer({ noDelay: true }, (client) => {
    const server = connect({ host: target.hostname, port: Number(target.port), noDelay: true })
    for (const socket of [client, server]) sockets.add(socket.on('error', () => {}))
    let isCut = false
    server.on('data', (bytes) => (isCut ? server.destroy() : client.write(bytes))).on('close', () => client.destroy())
    client.on('close', () => isCut || server.destroy())
    client.on('data', (bytes) => {
      server.write(bytes)
      // A query's packet has its length, a sequence number, the code 3 and, on MySQL, two bytes for its attributes.
      const isQuery = bytes[3] === 0 && bytes[4] === 3
      isCut = isQuery && shouldCut(bytes.toString('utf8', bytes[5] === 0 ? 7 : 5))
      if (isCut) client.destroy()
    })
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy()
    proxy.close()
  })
  return Object.assign(new URL(url), { host: `127.0.0.1:${proxy.address().port}` }).href
}

/** A migration whose result shows any step that ran twice, or not at all. It is also written to a file, as it is. */
export function everyKindOfStep(m, db) {
  m.createTable('teams', (t) => t.string('name', { index: true }))
  m.execute('update people set age = age + 1', { down: 'update people set age = age - 1' })
  m.renameColumn('people', 'age', 'years')
  m.reversible({
    up: () => db.query('update people set years = years * 2'),
    down: () => db.query('update people set years = years / 2'),
  })
  m.removeColumn('people', 'nick', 'string')
  m.reversible({
    up: (schema) => schema.addReference('people', 'team', { foreignKey: true }),
    down: (schema) => schema.removeReference('people', 'team', { foreignKey: true }),
  })
  m.changeColumn('people', 'years', 'bigint', { using: 'years * 10', from: { type: 'integer', using: 'years / 10' } })
}

export async function resetPeople(db) {
  await db.query(`set foreign_key_checks = 0; drop table if exists people, members, teams; set foreign_key_checks = 1;
    create table if not exists schema_migrations (version varchar(255) primary key); delete from schema_migrations;
    create table people (id bigint auto_increment primary key, age int, nick varchar(255), key index_people_on_age (age));
    insert into people (age, nick) values (30, 'an')`)
}

/** Each table's definition and rows. An empty journal is left out, since a cut may come just before its drop. */
export async function stateOf(db) {
  const state = {}
  for (const [name] of (await db.query('show tables')).map(Object.values)) {
    const rows = await db.query(`select * from ${name}`)
    if (name === 'joinery_journal' && rows.length === 0) continue
    const [{ 'Create Table': definition }] = await db.query(`show create table ${name}`)
    state[name] = { definition, rows }
  }
  return state
}
