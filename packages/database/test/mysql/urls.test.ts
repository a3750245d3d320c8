import { expect, it, vi } from 'vitest'
import { connect, readMysqlUrl } from '../../src/index.ts'

it('reads the parts of a MySQL URL, and keeps the login out of its location', () => {
  expect(
    readMysqlUrl('mariadb://a%40b:50%@[::1]:3307/my%20app?connect_timeout=2&statement_timeout=1min'),
  ).toMatchObject({
    user: 'a@b',
    password: '50%',
    host: '::1',
    port: 3307,
    database: 'my app',
    location: '[::1]:3307/my%20app',
    connectTimeoutMs: 2000,
    queryTimeoutMs: 60_000,
  })
})

it.each([
  ['', 'disabled'],
  ['ssl-mode=REQUIRED', 'required'],
  ['sslMode=VERIFY_CA', 'verify-ca'],
  ['ssl-mode=required&ssl-ca=a.pem', 'verify-ca'],
  ['ssl-ca=a.pem', 'verify-identity'],
  ['sslaccept=strict', 'verify-identity'],
  ['ssl={"rejectUnauthorized":true}', 'verify-identity'],
  ['ssl-mode=required&ssl=true', 'verify-identity'],
])('takes ?%s for the TLS mode %s', (search, tlsMode) => {
  expect(readMysqlUrl(`mysql://app@db.invalid/app?${search}`)).toMatchObject({ tlsMode })
})

it("trusts a server's public key over a plain connection only on this machine, unless the URL says so", () => {
  const urls = [
    'localhost/app',
    '127.0.0.1/app',
    'db.invalid/app',
    '127.0.0.1.invalid/app',
    'db.invalid/app?allowPublicKeyRetrieval=true',
  ]
  expect(urls.map((rest) => readMysqlUrl(`mysql://app@${rest}`).trustsPublicKey)).toEqual([
    true,
    true,
    false,
    false,
    true,
  ])
})

it.each([
  [{ url: 'mysql://app:se/cret@127.0.0.1/app' }, 'is malformed'],
  [{ url: 'mysql://app:secret@one.invalid,two.invalid/app' }, 'names several hosts'],
  [{ url: 'mysql://127.0.0.1/app?password=secret' }, 'has the parameter "password"'],
  [{ url: 'mysql://127.0.0.1/app?tlsVersions=secret' }, 'cannot honour'],
  [{ url: 'mysql://127.0.0.1/app?ssl-mode=secret' }, 'Use ssl-mode, with one of'],
  [{ url: 'mysql://127.0.0.1/app?ssl-mode=disabled&ssl-ca=a.pem' }, 'turns TLS off'],
  [{ url: 'mysql://127.0.0.1/app?ssl-mode=required', ssl: false }, 'the ssl option turns it off'],
  [{ url: 'mysql://127.0.0.1/app?ssl=true', ssl: { rejectUnauthorized: false } }, 'the ssl option turns that off'],
  [{ url: 'mysql://127.0.0.1/app', ssl: { servername: 'secret' } }, 'which mysql2 would ignore'],
  [{ url: 'mysql://127.0.0.1/app?query_timeout=soon' }, 'is no time'],
  [{ url: 'mysql://127.0.0.1/app', foreignKeys: false }, 'MySQL always enforces foreign keys'],
  [{ url: 'mysql://127.0.0.1/app', replicas: ['postgres://127.0.0.1/app'] }, 'A replica is not a mysql database'],
])('refuses %o before it connects', async (options, message) => {
  const error = await connect(options).catch((failure) => failure)
  expect(error).toMatchObject({ name: 'ConfigurationError', message: expect.stringContaining(message) })
  expect(error.message).not.toContain('cret')
})

it('warns of a parameter that has no effect', () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
  readMysqlUrl('mysql://127.0.0.1/app?charset=utf8mb4&connection_limit=5')
  expect(warn.mock.calls).toEqual([[expect.stringContaining('"connection_limit" is not known'), 'JoineryWarning']])
  warn.mockRestore()
})
