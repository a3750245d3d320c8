import { type ChildProcess, execFile, execFileSync, spawn } from 'node:child_process'
import { appendFileSync, chmodSync, chownSync, cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { type AddressInfo, createServer, type Socket } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { writeCertificates } from './certificates.ts'
import { postgresCommands } from './programs.ts'

const PASSWORD = 'joinery-test-secret'

// pg_ctl detaches the server, and an interrupted test run does no clean-up. The end of stdin tells of the run's end.
const WATCHDOG = `process.stdin.resume().on('close', () => {
  const [pgCtl, data, folder] = process.argv.slice(1)
  require('node:child_process').spawnSync(pgCtl, ['stop', '-w', '-D', data, '-m', 'immediate'])
  require('node:fs').rmSync(folder, { recursive: true, force: true })
})`

export async function freePort(): Promise<number> {
  const server = createServer()
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve))
  const { port } = server.address() as AddressInfo
  await new Promise((resolve) => server.close(resolve))
  return port
}

/** PostgreSQL and PgBouncer refuse to run as root, so under root they run as `nobody`. */
export function serverUser(): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined
  const id = (flag: string): number => Number(execFileSync('id', [flag, 'nobody']))
  return { uid: id('-u'), gid: id('-g') }
}

/** A throwaway PostgreSQL on loopback. */
export class PostgresServer {
  readonly url: string
  readonly port: number
  readonly #folder: string
  #binaries: string
  #watchdog: ChildProcess | undefined

  private constructor(folder: string, binaries: string, port: number) {
    this.#folder = folder
    this.#binaries = binaries
    this.port = port
    this.url = `postgres://postgres:${PASSWORD}@127.0.0.1:${port}/postgres`
  }

  /** With `tls`, it also takes encrypted connections, under a certificate that openssl makes, and MD5 passwords. */
  static async start({ tls = false } = {}): Promise<PostgresServer> {
    const server = await PostgresServer.#create()
    const passwordFile = join(server.#folder, 'password')
    writeFileSync(passwordFile, PASSWORD, { mode: 0o644 })
    const version = Number(/\d+/.exec(await server.#run('initdb', '--version')))
    const options = ['-U', 'postgres', '-A', 'scram-sha-256', '-E', 'UTF8', '--no-sync', `--pwfile=${passwordFile}`]
    if (version >= 17) options.push('--locale=C', '--locale-provider=builtin', '--builtin-locale=C.UTF-8')
    else options.push('--locale=C.UTF-8')
    if (version >= 16) options.push('-c', 'scram_iterations=64')
    await server.#run('initdb', '-D', server.#data, ...options)
    if (tls) server.#certify()
    await server.resume()
    return server
  }

  /** With `tls`, the path of `authority.crt`, `server.crt` or one of their `.key` files. */
  tlsFile(name: string): string {
    return join(this.#data, name)
  }

  /** Starts a streaming standby from a copy of this server's data. This server is stopped for the copy. */
  async startStandby(): Promise<PostgresServer> {
    const standby = await PostgresServer.#create()
    await this.pause()
    cpSync(this.#data, standby.#data, { recursive: true })
    await this.resume()
    writeFileSync(join(standby.#data, 'standby.signal'), '')
    const primary = `host=127.0.0.1 port=${this.port} user=postgres password=${PASSWORD}`
    writeFileSync(join(standby.#data, 'postgresql.auto.conf'), `primary_conninfo = '${primary}'\n`)
    const user = serverUser()
    if (user) execFileSync('chown', ['-R', `${user.uid}:${user.gid}`, standby.#data])
    chmodSync(standby.#data, 0o700)
    await standby.resume()
    return standby
  }

  /** Starts the server again after `pause`, with the same data and port. */
  async resume(): Promise<void> {
    const settings = [
      `port=${this.port}`,
      'listen_addresses=127.0.0.1',
      'unix_socket_directories=',
      'fsync=off',
      'full_page_writes=off',
      'jit=off',
      'wal_retrieve_retry_interval=100ms',
      'max_connections=300',
    ]
    const flags = settings.map((setting) => `-c ${setting}`).join(' ')
    await this.#run('pg_ctl', 'start', '-w', '-D', this.#data, '-l', join(this.#folder, 'log'), '-o', flags)
  }

  /** Stops the server and keeps its data. `immediate` is a crash. */
  async pause(mode: 'fast' | 'immediate' = 'fast'): Promise<void> {
    await this.#run('pg_ctl', 'stop', '-w', '-D', this.#data, '-m', mode)
  }

  /** Stops the server, if it runs, and removes its data. */
  async stop(): Promise<void> {
    await this.pause('immediate').catch(() => {})
    rmSync(this.#folder, { recursive: true, force: true })
    this.#watchdog?.kill()
  }

  static async #create(): Promise<PostgresServer> {
    const folder = mkdtempSync(join(tmpdir(), 'joinery-postgres-'))
    const server = new PostgresServer(folder, postgresCommands(), await freePort())
    const user = serverUser()
    if (user) {
      chownSync(folder, user.uid, user.gid)
      // A checkout under /root is out of that user's reach, so the server is installed again where it can run it.
      await server.#run('initdb', '--version').catch(() => {
        server.#binaries = postgresCommands(folder)
      })
    }
    server.#watch()
    return server
  }

  #certify(): void {
    writeCertificates(this.#data, serverUser())
    appendFileSync(join(this.#data, 'postgresql.conf'), 'ssl = on\n')
    writeFileSync(join(this.#data, 'pg_hba.conf'), 'host all all 127.0.0.1/32 md5\n')
  }

  #watch(): void {
    // It runs as this process's user, who can reach Node, and then becomes the server's.
    const user = serverUser()
    const script = user ? `process.setgid(${user.gid}); process.setuid(${user.uid}); ${WATCHDOG}` : WATCHDOG
    const args = ['-e', script, join(this.#binaries, 'pg_ctl'), this.#data, this.#folder]
    this.#watchdog = spawn(process.execPath, args, {
      cwd: tmpdir(),
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    })
    this.#watchdog.unref()
    const pipe = this.#watchdog.stdin as Socket
    pipe.unref()
  }

  get #data(): string {
    return join(this.#folder, 'data')
  }

  async #run(program: string, ...args: string[]): Promise<string> {
    const env = { ...process.env, LC_ALL: 'C' }
    const options = { ...serverUser(), cwd: this.#folder, env }
    return (await promisify(execFile)(join(this.#binaries, program), args, options)).stdout
  }
}
