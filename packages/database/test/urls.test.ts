import { execFileSync } from 'node:child_process'
import { copyFileSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { connect } from '../src/index.ts'
import { failureOf, holdTransaction, PostgresServer, postgres, tempDir } from './support.ts'

const plainUrl = process.env.POSTGRES_URL

function warnings() {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  return () => warn.mock.calls.filter(([, type]) => type === 'JoineryWarning').map(([message]) => message)
}

it.each([
  ['statement_timeout=soon', '"statement_timeout" that is no time'],
  ['query_timeout=-1', '"query_timeout" that is no time'],
  ['sslmode=verify_full', 'Use one of: disable'],
  ['ssl=maybe', 'Use one of: disable'],
  ['ssl=true&sslmode=disable', 'both on and off'],
  ['sslmode=disable&channel_binding=require', 'a parameter that needs it'],
  ['gssencmode=require', 'cannot honour'],
  ['require_auth=scram-sha-256', 'cannot honour'],
  ['sslcrldir=revoked', 'cannot honour'],
  ['useSSL=true', 'cannot honour'],
  ['default_transaction_read_only=on', 'goes in options'],
  ['target_session_attrs=writer', 'Use one of: any'],
  ['host=one,two', 'several hosts'],
  ['port=5432,5433', 'several hosts'],
  ['hostaddr=127.0.0.1', '"hostaddr", which Joinery cannot honour'],
  ['service=app', '"service", which Joinery cannot honour'],
])('refuses ?%s', async (search, message) => {
  const error = await failureOf(connect(`${plainUrl}?${search}`))
  expect([error.name, error.message]).toEqual(['ConfigurationError', expect.stringContaining(message)])
})

it.each([
  ['sslMode=verify-full', 'does not support SSL'],
  ['SSL_MODE=verify-full', 'does not support SSL'],
  ['ssl=require', 'does not support SSL'],
  ['sslaccept=strict', 'does not support SSL'],
  ['sslrootcert=system', 'does not support SSL'],
  ['channel_binding=require', 'does not support SSL'],
  ['target_session_attrs=standby', 'not of that kind'],
  ['target_session_attrs=read-write&options=-c%20default_transaction_read_only%3Don', 'not of that kind'],
])('does not connect where ?%s is not met', async (search, message) => {
  warnings()
  await expect(connect(`${plainUrl}?${search}`)).rejects.toThrow(message)
})

it.each(['postgres://app:secret@one:5432,two:5433/app', 'postgres://one,two/app?sslmode=require'])(
  'says that %s has several hosts',
  (url) => expect(connect(url)).rejects.toThrow('names several hosts'),
)

it('opens the database that dbname names, as libpq does', async () => {
  const name = new URL(await postgres.createUrl()).pathname.slice(1)
  for (const pathname of ['', '/postgres']) {
    const db = await postgres.open({ url: `${Object.assign(new URL(plainUrl), { pathname })}?dbname=${name}` })
    expect(await db.query('select current_database() as name')).toEqual([{ name }])
  }
})

it('takes a plus for a plus, except in options that have no other space', async () => {
  const admin = await postgres.open({ url: plainUrl })
  const user = `plus_${process.pid}`
  await admin.query(`create role ${user} login password 'a+b,c'`)
  const SETTINGS = "select current_setting('application_name') as name, current_setting('joinery.sum') as sum"
  for (const options of ['-c%20joinery.sum%3D1+1', '-c+joinery.sum%3D1%2B1']) {
    const db = await connect(`${plainUrl}?user=${user}&password=a+b,c&application_name=c++&options=${options}`)
    expect(await db.query(SETTINGS).finally(() => db.close())).toEqual([{ name: 'c++', sum: '1+1' }])
  }
  await admin.query(`drop role ${user}`)
})

it.each([
  ['PGCHANNELBINDING', 'require', 'does not support SSL', 'channel_binding=disable'],
  ['PGTARGETSESSIONATTRS', 'standby', 'not of that kind', 'target_session_attrs=any'],
  ['PGGSSENCMODE', 'require', 'from PGGSSENCMODE', 'gssencmode=disable'],
  ['PGREQUIREAUTH', 'scram-sha-256', 'from PGREQUIREAUTH', undefined],
])('honours or refuses %s=%s, unless the URL says otherwise', async (variable, value, message, search) => {
  vi.stubEnv(variable, value)
  onTestFinished(() => void vi.unstubAllEnvs())
  await expect(connect(plainUrl)).rejects.toThrow(message)
  if (search) await postgres.open({ url: `${plainUrl}?${search}` })
})

it('reads the units of a timeout', async () => {
  const db = await postgres.open({
    url: `${plainUrl}?statement_timeout=5s&lockTimeout=2min&idle_in_transaction_session_timeout=1500`,
  })
  const settings = await db.query(
    "select setting from pg_settings where name ~ '^(statement|lock|idle_in_transaction_session)_timeout' order by name",
  )
  expect(settings.map(({ setting }) => setting)).toEqual(['1500', '120000', '5000'])
})

it("takes hosts' usual parameters in silence, and warns once of one that it does not know", async () => {
  const warned = warnings()
  const search =
    'schema=public&pgbouncer=true&supa=base-pooler.x&connect_timeout=15&ssl=false&target_session_attrs=read-write&application_name=web%20app'
  const db = await postgres.open({ url: `${plainUrl}?${search}` })
  expect(
    await db.query("select current_setting('application_name') as name, count(*) from pg_prepared_statements"),
  ).toEqual([{ name: 'web app', count: 0 }])
  expect(warned()).toEqual([])
  for (const _ of [1, 2]) await postgres.open({ url: `${plainUrl}?schema=secret` })
  expect(warned()).toEqual([expect.stringMatching(/^(?!.*secret).*"schema" is not known/)])
})

it("takes a password in place of the URL's, from a function for each connection", async () => {
  const { password } = new URL(plainUrl)
  const url = Object.assign(new URL(plainUrl), { password: 'outdated' }).href
  await postgres.open({ url, password })
  const token = vi.fn(async () => password)
  const db = await postgres.open({ url, password: token })
  await Promise.all([db.query('select 1'), db.query('select 2')])
  expect(token).toHaveBeenCalledTimes(2)
  await expect(connect({ url, password: () => Promise.reject(new Error('no token')) })).rejects.toThrow(
    /Cannot connect.*no token/,
  )
  await expect(connect({ url, password: () => new Promise(() => {}), pool: { waitTimeoutMs: 50 } })).rejects.toThrow(
    'timeout',
  )
})

describe('TLS', () => {
  let server: PostgresServer
  let certificate: string
  beforeAll(async () => {
    server = await PostgresServer.start({ tls: true })
    certificate = server.tlsFile('authority.crt')
  })
  afterAll(() => server.stop())

  const isEncrypted = async (options) =>
    (await (await postgres.open(options)).query('select ssl from pg_stat_ssl where pid = pg_backend_pid()'))[0].ssl

  it('is verified against the certificate that the URL or the option gives', async () => {
    warnings()
    const ca = readFileSync(certificate)
    expect(await isEncrypted({ url: server.url })).toBe(false)
    expect(await isEncrypted({ url: `${server.url}?sslMode=verify-full&sslrootcert=${certificate}` })).toBe(true)
    expect(await isEncrypted({ url: server.url, ssl: { ca } })).toBe(true)
    expect(await isEncrypted({ url: `${server.url}?sslmode=require&channel_binding=require`, ssl: { ca } })).toBe(true)
    expect(await isEncrypted({ url: `${server.url}?sslmode=require`, ssl: { rejectUnauthorized: false } })).toBe(true)
    await expect(connect({ url: server.url, ssl: true })).rejects.toThrow(/certificate/)
    await expect(connect(`${server.url}?ssl=require`)).rejects.toThrow(/certificate/)
  })

  it('takes the certificate from PGSSLROOTCERT, which does not turn it on', async () => {
    vi.stubEnv('PGSSLROOTCERT', certificate)
    onTestFinished(() => void vi.unstubAllEnvs())
    expect(await isEncrypted({ url: server.url })).toBe(false)
    expect(await isEncrypted({ url: `${server.url}?sslmode=verify-full` })).toBe(true)
  })

  it.each([
    ['sslmode=require', false],
    ['sslmode=verify-full', { rejectUnauthorized: false }],
  ])('is not weakened from ?%s by the option %j', (search, ssl) =>
    expect(connect({ url: `${server.url}?${search}`, ssl })).rejects.toThrow('Remove one of them'),
  )

  it('refuses a login without the channel binding that the URL requires', async () => {
    const admin = await postgres.open({ url: server.url })
    await admin.query("set password_encryption = md5; create role weak login password 'weak'")
    const url = `${Object.assign(new URL(server.url), { username: 'weak', password: 'weak' })}?sslrootcert=${certificate}`
    expect(await isEncrypted({ url })).toBe(true)
    await expect(connect(`${url}&channel_binding=require`)).rejects.toThrow('does not offer it')
  })

  it('refuses a certificate that is revoked', async () => {
    const folder = tempDir()
    writeFileSync(join(folder, 'index'), '')
    writeFileSync(
      join(folder, 'config'),
      '[ca]\ndefault_ca=own\n[own]\ndatabase=index\ndefault_md=sha256\ndefault_crl_days=1\n',
    )
    const authority = (...args) =>
      execFileSync(
        'openssl',
        ['ca', '-config', 'config', '-cert', certificate, '-keyfile', server.tlsFile('authority.key'), ...args],
        {
          cwd: folder,
          stdio: 'pipe',
        },
      )
    const url = `${server.url}?sslrootcert=${certificate}&sslcrl=${join(folder, 'list')}`
    authority('-gencrl', '-out', 'list')
    expect(await isEncrypted({ url })).toBe(true)
    authority('-revoke', server.tlsFile('server.crt'))
    authority('-gencrl', '-out', 'list')
    await expect(connect(url)).rejects.toThrow('revoked')
  })

  it('fails the queries that find the certificate file missing, and works on', async () => {
    const file = join(tempDir(), 'ca.pem')
    copyFileSync(certificate, file)
    const db = await postgres.open({ url: `${server.url}?sslrootcert=${file}`, pool: { max: 1 } })
    renameSync(file, `${file}.away`)
    const work = ['select pg_terminate_backend(pg_backend_pid())', 'select 1', 'select 2'].map((text) =>
      failureOf(db.query(text)),
    )
    for (const error of (await Promise.all(work)).slice(1)) expect(error.message).toMatch(/ca.pem.*certificate files/)
    renameSync(`${file}.away`, file)
    await (await holdTransaction(db, () => db.query('select 3'))).end()
    rmSync(file)
    await db.close()
  })

  it('carries a cancellation too', async () => {
    const db = await postgres.open({ url: `${server.url}?sslrootcert=${certificate}&query_timeout=300` })
    await expect(db.query('select pg_sleep(30)')).rejects.toThrow('Query read timeout')
    expect(await db.query("select from pg_stat_activity where wait_event = 'PgSleep'")).toEqual([])
  })
})
