import { expect, it } from 'vitest'
import { relayTo } from '../relay.ts'
import { openTenants, prepared } from '../schema-suite.ts'
import { onMysql } from './support.ts'

onMysql((env) => {
  it('changes database without a round trip', async () => {
    const relay = await relayTo(await env.lendUrl())
    const { own, ash, oak } = await openTenants(env, { url: relay.url })
    const trips = []
    for (const { db, add, notes } of [own, ash, oak]) {
      const before = relay.requests
      await notes()
      await db.transaction(() => add('a'))
      trips.push(relay.requests - before)
    }
    expect(trips).toEqual([4, 4, 4])
  })

  it('refuses capitals in a name where the server ignores case', async () => {
    env.skipOnMysql('MySQL takes lower_case_table_names only when its folder is first made', 'mysql')
    const db = await env.open({ url: (await env.ownServer(['--lower-case-table-names=1'])).url })
    await db.query('create database ash; create table ash.notes (body text)')
    expect(await db.withSchema('ash').query('select body from notes')).toEqual([])
    await expect(db.withSchema('Ash').query('select body from notes')).rejects.toThrow('lower case')
  })

  it("prepares nothing for a schema, and keeps the database's own statements prepared", async () => {
    const { db, own, ash, oak } = await openTenants(env)
    await Promise.all([own.add('own'), ash.add('ash'), oak.add('oak')])
    const read = (each) => prepared(each.db, 'select body from notes')
    const preparations = async () => (await db.query("show session status like 'Com_stmt_prepare'"))[0].Value
    await own.notes()
    await read(own)
    const before = await preparations()
    const bodies = await Promise.all([ash, own, own, oak, oak, ash].map(read))
    expect(bodies.flat(2)).toEqual(['ash', 'own', 'own', 'oak', 'oak', 'ash'])
    expect(await preparations()).toBe(before)
  })

  it("does not leave a schema's tables to a connection that had no database", async () => {
    const { url, ash } = await openTenants(env)
    const db = await env.open({ url: Object.assign(new URL(url), { pathname: '/' }).href, pool: { max: 1 } })
    await db.withSchema(ash.name).query('select body from notes')
    await expect(db.query('select body from notes')).rejects.toThrow(/notes/i)
  })

  it('finds a schema that was dropped and made again', async () => {
    const { ash } = await openTenants(env)
    await ash.add('a')
    await ash.db.query(`drop database ${ash.name}`)
    await ash.db.query(`create database ${ash.name}`)
    await ash.db.query('create table notes (body text)')
    expect(await ash.notes()).toEqual([])
  })
})
