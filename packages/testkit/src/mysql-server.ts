import { type ChildProcess, execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statfsSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { promisify } from 'node:util'
import mysql from 'mysql2/promise'
import { freePort } from './postgres-server.ts'
import { mariadbPrefix, mysqlCommands } from './programs.ts'

export type MysqlProduct = 'mysql' | 'mariadb'

// An interrupted test run does no clean-up. The end of the shell's stdin tells of the run's end.
const WATCHDOG = 'cat >/dev/null; [ -e "$1/pid" ] && kill -9 "$(cat "$1/pid")"; sleep 1; rm -rf "$1"'

// These give up durability for speed, which does not matter to data that is thrown away.
const QUICK = [
  '--skip-log-bin',
  '--performance-schema=OFF',
  '--innodb-flush-log-at-trx-commit=0',
  '--innodb-doublewrite=0',
  '--innodb-use-native-aio=0',
  '--innodb-flush-method=nosync',
  '--innodb-buffer-pool-dump-at-shutdown=0',
  '--innodb-buffer-pool-load-at-startup=0',
]

/** Creating a table is several times quicker in memory, but a container's share of it may be small. */
function parentFolder(): string {
  const memory = existsSync('/dev/shm') ? statfsSync('/dev/shm') : undefined
  return memory && memory.bavail * memory.bsize > 4e9 ? '/dev/shm' : tmpdir()
}

interface Commands {
  readonly initialize: readonly string[]
  readonly serve: readonly string[]
  readonly env: NodeJS.ProcessEnv
}

function commandsOf(product: MysqlProduct, folder: string): Commands {
  const common = [`--datadir=${folder}/data`, `--tmpdir=${folder}/tmp`, '--skip-name-resolve', ...QUICK]
  // Both servers refuse to run as root unless they are told to.
  if (process.getuid?.() === 0) common.push('--user=root')
  if (product === 'mysql') {
    const server = [join(mysqlCommands(), 'mysqld'), '--no-defaults', ...common, '--innodb-redo-log-capacity=32M']
    // A new server has only root@localhost, which 127.0.0.1 does not match unless names are resolved.
    const root = "root@'127.0.0.1'"
    writeFileSync(
      `${folder}/init.sql`,
      `create user if not exists ${root};\ngrant all on *.* to ${root} with grant option;\n`,
    )
    // conda-forge's builds have another default collation than Oracle's.
    const own = ['--mysqlx=OFF', '--collation-server=utf8mb4_0900_ai_ci', '--secure-file-priv=NULL']
    return {
      initialize: [...server, '--initialize-insecure'],
      serve: [...server, ...own, `--init-file=${folder}/init.sql`],
      env: process.env,
    }
  }
  const { prefix, libraries } = mariadbPrefix()
  const flags = ['--no-defaults', `--basedir=${prefix}`, ...common, '--innodb-log-file-size=32M', '--debug-no-sync']
  return {
    initialize: [
      `${prefix}/bin/mariadb-install-db`,
      ...flags,
      '--auth-root-authentication-method=normal',
      '--skip-test-db',
    ],
    serve: [`${prefix}/sbin/mariadbd`, ...flags],
    env: libraries ? { ...process.env, LD_LIBRARY_PATH: libraries } : process.env,
  }
}

/** A throwaway MySQL or MariaDB on loopback, whose root has no password. */
export class MysqlServer {
  readonly url: string
  readonly port: number
  readonly #folder: string
  readonly #commands: Commands
  readonly #flags: readonly string[]
  readonly #watchdog: ChildProcess
  #process: ChildProcess | undefined

  private constructor(product: MysqlProduct, port: number, flags: readonly string[]) {
    this.port = port
    this.url = `mysql://root@127.0.0.1:${port}/`
    this.#flags = flags
    this.#folder = mkdtempSync(join(parentFolder(), `joinery-${product}-`))
    this.#watchdog = spawn('sh', ['-c', WATCHDOG, 'sh', this.#folder], {
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    })
    mkdirSync(join(this.#folder, 'tmp'))
    this.#commands = commandsOf(product, this.#folder)
  }

  /** `flags` are passed to the server last, so they override the usual ones. */
  static async start(product: MysqlProduct, flags: readonly string[] = []): Promise<MysqlServer> {
    const server = new MysqlServer(product, await freePort(), flags)
    try {
      const [program, ...args] = server.#commands.initialize
      await promisify(execFile)(program, args, { env: server.#commands.env })
      await server.resume()
      return server
    } catch (error) {
      await server.stop()
      throw error
    }
  }

  /** Starts the server again after `pause`, with the same data and port. */
  async resume(): Promise<void> {
    const [program, ...args] = this.#commands.serve
    const log = join(this.#folder, 'log.err')
    const listening = ['--bind-address=127.0.0.1', `--port=${this.port}`, '--max-connections=500']
    const files = [`--socket=${this.socket}`, `--pid-file=${this.#folder}/pid`, `--log-error=${log}`]
    const all = [...args, ...listening, ...files, '--character-set-server=utf8mb4', ...this.#flags]
    const child = spawn(program, all, { env: this.#commands.env, stdio: 'ignore' })
    this.#process = child
    while (child.exitCode === null && child.signalCode === null) {
      const connection = await mysql.createConnection(this.url).catch(() => undefined)
      if (connection) return connection.end()
      await setTimeout(50)
    }
    throw new Error(`${program} did not start.\n${existsSync(log) ? readFileSync(log, 'utf8') : ''}`)
  }

  get socket(): string {
    return join(this.#folder, 'socket')
  }

  /** Stops the server and keeps its data. `immediate` is a crash. */
  async pause(mode: 'fast' | 'immediate' = 'fast'): Promise<void> {
    const child = this.#process
    if (!child || child.exitCode !== null || child.signalCode !== null) return
    child.kill(mode === 'fast' ? 'SIGTERM' : 'SIGKILL')
    await once(child, 'exit')
    rmSync(join(this.#folder, 'pid'), { force: true })
  }

  /** Stops the server, if it runs, and removes its data. */
  async stop(): Promise<void> {
    await this.pause('immediate')
    rmSync(this.#folder, { recursive: true, force: true })
    this.#watchdog.kill()
  }
}
