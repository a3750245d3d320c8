import { execFileSync } from 'node:child_process'
import { chmodSync, cpSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { fromCondaForge, hasMicromamba } from '../../../testkit/src/programs.ts'
import manifest from '../package.json' with { type: 'json' }

const root = fileURLToPath(new URL('../../../..', import.meta.url))
const hosts = fileURLToPath(new URL('..', import.meta.url))

function install(folder: string, tarball: string, ...flags: string[]): void {
  mkdirSync(folder)
  for (const name of ['package.json', 'pnpm-lock.yaml', 'pnpm-workspace.yaml']) {
    cpSync(join(hosts, name), join(folder, name))
  }
  // The manifest depends on the tarball's folder, since the lockfile would pin the tarball itself by its hash.
  execFileSync('tar', ['-xzf', tarball], { cwd: folder })
  const args = [
    '--yes',
    manifest.packageManager,
    'install',
    '--no-frozen-lockfile',
    '--prefer-offline',
    '--loglevel=error',
    ...flags,
  ]
  execFileSync('npx', args, {
    cwd: folder,
    stdio: ['ignore', 2, 2],
    env: { ...process.env, npm_config_update_notifier: 'false' },
  })
}

/**
 * Packs Joinery, and installs it twice outside the checkout: in `full` beside every host, and in `bare` alone, with no
 * build script run. JOINERY_TEST_HOSTS may name a folder where that has been done.
 */
export default function setup(): (() => void) | undefined {
  if (process.env.JOINERY_TEST_HOSTS) return undefined
  if (`${process.platform}-${process.arch}` !== 'linux-x64') {
    throw new Error('test:hosts installs Bun for Linux on x64. Run it there.')
  }
  if (!hasMicromamba()) {
    throw new Error(
      'test:hosts takes Node and PostgreSQL from conda-forge, but micromamba is not on the PATH. Install it.',
    )
  }
  console.error('Installing the hosts.')
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'joinery-hosts-')))
  // Under root, PostgreSQL runs as another user.
  chmodSync(folder, 0o755)
  // Each test file needs these as it loads, and two runs of micromamba at once can fail on the cache that they share.
  for (const version of [20, 22, 24]) fromCondaForge('nodejs', version, folder)
  fromCondaForge('deno', 2, folder)
  execFileSync('npm', ['pack', '--pack-destination', folder], { cwd: root, stdio: 'pipe' })
  const tarball = join(folder, readdirSync(folder).find((name) => name.endsWith('.tgz')) as string)
  install(join(folder, 'full'), tarball, '--prod=false')
  // After a change to either manifest, this brings the lockfile up to date.
  cpSync(join(folder, 'full/pnpm-lock.yaml'), join(hosts, 'pnpm-lock.yaml'))
  install(join(folder, 'bare'), tarball, '--prod')

  // The checkout has compiled SQLite already.
  const addon = 'better-sqlite3/build/Release/better_sqlite3.node'
  cpSync(join(root, 'node_modules', addon), join(realpathSync(join(folder, 'full/node_modules/joinery')), '..', addon))
  process.env.JOINERY_TEST_HOSTS = folder
  return () => rmSync(folder, { recursive: true, force: true })
}
