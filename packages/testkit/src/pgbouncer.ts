import { type ChildProcess, spawn } from 'node:child_process'
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { createInterface } from 'node:readline'
import { freePort, serverUser } from './postgres-server.ts'

// The shell stops PgBouncer when its stdin ends, which also happens when the test run is killed.
const SUPERVISOR = 'exec 3<&0; pgbouncer "$1" & pooler=$!; (cat <&3; kill $pooler) >/dev/null 2>&1 & wait $pooler'

/** `url`, with the host and port of `server`. */
export function atServer(url: string, server: string): string {
  return Object.assign(new URL(url), { host: new URL(server).host }).href
}

/** A throwaway PgBouncer on loopback, in transaction mode, for every database of one PostgreSQL server. */
export class PgBouncer {
  readonly url: string
  readonly #supervisor: ChildProcess
  readonly #ended: Promise<void>

  private constructor(url: string, folder: string) {
    this.url = url
    this.#supervisor = spawn('sh', ['-c', SUPERVISOR, 'sh', join(folder, 'pgbouncer.ini')], {
      ...serverUser(),
      cwd: folder,
      // Debian installs it outside an ordinary user's PATH.
      env: { PATH: `${process.env.PATH}${delimiter}/usr/sbin` },
      stdio: ['pipe', 'ignore', 'pipe'],
    })
    this.#ended = new Promise<unknown>((resolve) => this.#supervisor.on('close', resolve)).then(() =>
      rmSync(folder, { recursive: true, force: true }),
    )
  }

  /** `settings` are added to the `[pgbouncer]` section. */
  static async start(serverUrl: string, settings: Record<string, string | number> = {}): Promise<PgBouncer> {
    const server = new URL(serverUrl)
    const port = await freePort()
    const folder = mkdtempSync(join(tmpdir(), 'joinery-pgbouncer-'))
    chmodSync(folder, 0o755)
    const quoted = (part: string): string => `"${decodeURIComponent(part).replaceAll('"', '""')}"`
    writeFileSync(join(folder, 'users'), `${quoted(server.username)} ${quoted(server.password)}\n`, { mode: 0o644 })
    const all = {
      listen_addr: '127.0.0.1',
      listen_port: port,
      unix_socket_dir: '',
      auth_type: 'plain',
      auth_file: join(folder, 'users'),
      pool_mode: 'transaction',
      max_client_conn: 500,
      // By default a lone client gets the same session every time, which would hide what depends on one.
      server_round_robin: 1,
      ...settings,
    }
    const lines = [
      '[databases]',
      `* = host=${server.hostname} port=${server.port || 5432}`,
      '[pgbouncer]',
      ...Object.entries(all).map(([name, value]) => `${name} = ${value}`),
    ]
    writeFileSync(join(folder, 'pgbouncer.ini'), `${lines.join('\n')}\n`, { mode: 0o644 })
    const pooler = new PgBouncer(atServer(serverUrl, `postgres://127.0.0.1:${port}`), folder)
    await pooler.#listening()
    return pooler
  }

  stop(): Promise<void> {
    this.#supervisor.stdin?.end()
    return this.#ended
  }

  #listening(): Promise<void> {
    const { stderr } = this.#supervisor
    let log: string[] | undefined = []
    return new Promise((resolve, reject) => {
      createInterface(stderr as NodeJS.ReadableStream).on('line', (line) => {
        log?.push(line)
        if (!line.includes('process up')) return
        log = undefined
        resolve()
      })
      this.#ended.then(() =>
        reject(
          new Error(`PgBouncer did not start. If it is missing, install the pgbouncer package.\n${log?.join('\n')}`),
        ),
      )
    })
  }
}
