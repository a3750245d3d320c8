// These tests start servers of their own, which takes seconds, so each tries several things.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { inspect } from 'node:util'
import { expect, it } from 'vitest'
import { engineOf } from '../../src/index.ts'
import { relayTo } from '../relay.ts'
import { eventually, failureOf, loginAs, notesOf, onMysql, tempDir, writeCertificates } from './support.ts'

onMysql((env) => {
  it('logs in with TLS, passwords and tokens, and copes with a strict quota of prepared statements', async () => {
    const [own, strangers] = [tempDir(), tempDir()]
    for (const folder of [own, strangers]) writeCertificates(folder)
    const ca = join(own, 'authority.crt')
    const server = await env.ownServer([`--ssl-cert=${own}/server.crt`, `--ssl-key=${own}/server.key`])
    const root = await env.open({ url: server.url })
    await root.query("create user app identified by 'p@ss/%'; create user secure identified by 'token 1' require ssl")
    const app = loginAs(server.url, 'app', encodeURIComponent('p@ss/%'))
    const isEncrypted = async (url, options = {}) => {
      const [{ Value }] = await (await env.open({ url, ...options })).query("show session status like 'Ssl_cipher'")
      return Value !== ''
    }

    expect(await isEncrypted(app)).toBe(false)
    expect(await isEncrypted(`mysql://root@/?socket=${server.socket}`)).toBe(false)
    for (const search of [
      'ssl-mode=PREFERRED',
      'ssl-mode=REQUIRED',
      `ssl-ca=${ca}`,
      `sslmode=verify-full&sslrootcert=${ca}`,
    ])
      expect(await isEncrypted(`${app}?${search}`), search).toBe(true)
    expect(await isEncrypted(app, { ssl: { ca: readFileSync(ca) } })).toBe(true)
    const byName = app.replace('127.0.0.1', 'localhost')
    expect(await isEncrypted(`${byName}?ssl-mode=verify-ca&ssl-ca=${ca}`)).toBe(true)
    for (const url of [
      `${app}?ssl=true`,
      `${app}?ssl-ca=${strangers}/authority.crt`,
      `${byName}?ssl-ca=${ca}`,
      `${app}?ssl-ca=${own}/none`,
    ])
      await expect(env.open({ url }), url).rejects.toThrow('Check the ssl-mode and the certificate files')

    const refused = await failureOf(env.open({ url: loginAs(server.url, 'app', 'wrong-secret') }))
    expect(refused.message).toContain('Check the user and the password')
    expect(inspect(refused, { depth: null, showHidden: true })).not.toContain('wrong-secret')
    await expect(env.open({ url: `${server.url}missing` })).rejects.toThrow('joinery db create')

    let token = 'token 1'
    const url = `${loginAs(server.url, 'secure')}?ssl-ca=${ca}&query_timeout=500`
    const renewed = await env.open({ url, password: async () => token })
    token = 'token 2'
    await root.query(`alter user secure identified by '${token}'`)
    expect(await renewed.transaction(() => renewed.outsideTransaction(() => renewed.query('select 1 as n')))).toEqual([
      { n: 1 },
    ])
    await expect(renewed.query('select sleep(30)')).rejects.toThrow('Query read timeout')

    await root.query('set global max_prepared_stmt_count = 20')
    for (let shape = 0; shape < 30; shape++) {
      const { rows } = await engineOf(root).execute({ sql: `select ? + ${shape}`, kind: 'read' }, [1])
      expect(rows).toEqual([[shape + 1]])
    }
    await root.query('set global max_prepared_stmt_count = 1000')
    for (let shape = 0; shape < 300; shape++) await engineOf(root).execute({ sql: `select ${shape}`, kind: 'read' }, [])
    const [{ Value: kept }] = await root.query("show global status like 'Prepared_stmt_count'")
    expect(Number(kept)).toBe(100)
  })

  it('reads from a replica, falls back to the primary, and survives a failover and a restart', async () => {
    const [primary, standby] = await Promise.all([
      env.ownServer(['--log-bin=binlog', '--server-id=1', '--log-bin-trust-function-creators=1']),
      env.ownServer(['--server-id=2', '--read-only', '--relay-log=relay']),
    ])
    const [root, replicaRoot] = await Promise.all([primary, standby].map(({ url }) => env.open({ url })))
    const word = env.server === 'mysql' ? 'source' : 'master'
    await replicaRoot.query(
      `change ${word === 'source' ? 'replication source' : word} to ${word}_host = '127.0.0.1', ${word}_port = ${primary.port}, ${word}_user = 'root'; start replica`,
    )
    await root.query(`create database app; create table app.notes (body text); create user app; grant all on app.* to app;
      create function app.note() returns int begin insert into notes values ('a'); return 1; end; create table app.ready (n int)`)
    await eventually(() =>
      replicaRoot.query("select 1 from information_schema.tables where table_name = 'ready'"),
    ).toHaveLength(1)
    const [url, replica] = [primary, standby].map((server) => `${loginAs(server.url, 'app')}app`)
    const { db, add, notes } = notesOf(await env.open({ url, replicas: [replica] }))
    const port = async () => (await db.query('select @@port as port'))[0].port
    expect([await port(), await db.withReplica(port)]).toEqual([primary.port, standby.port])

    await replicaRoot.query('stop replica')
    for (const [before, write] of [() => add('a'), () => db.query('select note()')].entries()) {
      await db.withReplica(async () => {
        expect(await notes()).toEqual([])
        await write()
        expect(await notes()).toHaveLength(before + 1)
      })
    }
    await db.query('create table extra as select 1 as n')
    expect(await db.withReplica(() => db.query('select n from extra'))).toEqual([{ n: 1 }])

    const relay = await relayTo(replica)
    const moved = notesOf(await env.open({ url: relay.url }))
    await Promise.all([moved.notes(), moved.notes(), moved.notes()])
    relay.port = primary.port
    await expect(moved.add('x')).rejects.toMatchObject({ code: '1290' })
    await Promise.all(['b', 'c', 'd'].map(moved.add))

    await standby.pause('immediate')
    expect(await db.withReplica(port)).toBe(primary.port)
    await primary.pause()
    await expect(add('x')).rejects.toThrow('Check that the server is running')
    await primary.resume()
    await add('e')
    expect(await notes()).toEqual(['a', 'a', 'b', 'c', 'd', 'e'])
  })

  it('does without TLS only where the URL allows that', async () => {
    const server = await env.ownServer([env.server === 'mysql' ? '--tls-version=' : '--skip-ssl'])
    expect(await (await env.open({ url: `${server.url}?ssl-mode=preferred` })).query('select 1 as n')).toEqual([
      { n: 1 },
    ])
    await expect(env.open({ url: `${server.url}?ssl-mode=required` })).rejects.toThrow(
      'does not support secure connection',
    )
  })
})
