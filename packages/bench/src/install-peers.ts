import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { PEERS } from './paths.ts'

/** Installs the peers outside the workspace, unless they are there already. */
export function installPeers(): void {
  const stamp = join(PEERS, 'node_modules/.installed')
  const lockfile = readFileSync(join(PEERS, 'package-lock.json'), 'utf8')
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lockfile) return
  console.error('Installing the peers.')
  // Without their peer dependencies, the libraries find the workspace's drivers, so all contenders run on the same ones.
  execFileSync('npm', ['ci', '--legacy-peer-deps', '--ignore-scripts', '--no-audit', '--no-fund'], {
    cwd: PEERS,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  })
  writeFileSync(stamp, lockfile)
}
