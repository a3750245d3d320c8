// Installs the workspace and builds the package, each only when its inputs have changed. It runs before anything is
// installed, so it uses nothing but Node. With --prepare it does only what npm needs to pack the package.
import { spawn, spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

const PNPM = 'pnpm@10.34.9'

process.chdir(fileURLToPath(new URL('../../..', import.meta.url)))

const inEach = (folder, name) => readdirSync(folder).map((child) => join(folder, child, name))

function filesOf(path) {
  if (!existsSync(path)) return []
  return statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => filesOf(join(path, name))) : [path]
}

function digest(paths) {
  // A compiled driver fits one version of Node on one platform.
  const hash = createHash('sha256').update(`${process.versions.modules} ${process.platform} ${process.arch}`)
  for (const file of paths.flatMap(filesOf).sort()) hash.update(`\0${file}\0`).update(readFileSync(file))
  return hash.digest('hex')
}

function fail(cause) {
  console.error(cause)
  console.error('That step failed. Mend the cause above, and run the command again.')
  process.exit(1)
}

/** Runs pnpm, and shows its output only if it fails. Stdout belongs to `npm pack --json`. */
async function pnpm(...args) {
  // The flags of the npm command that led here must not apply to the install.
  const env = { ...process.env, npm_config_dry_run: 'false', npm_config_global: 'false', npm_config_json: 'false' }
  const options = { stdio: ['ignore', 'pipe', 'pipe'], env, shell: process.platform === 'win32' }
  const child = spawn('npx', ['--yes', PNPM, ...args, '--reporter=append-only', '--loglevel=info'], options)
  let output = ''
  let compiling = false
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      output += text
      // Where a built driver can be downloaded, or is in pnpm's store, node-gyp never starts.
      if (compiling || !/better-sqlite3 install: .*gyp/.test(output)) return
      compiling = true
      console.error('Compiling SQLite. This happens once, and takes a few minutes.')
    })
  }
  const [status] = await once(child, 'close').catch((error) => fail(error.message))
  if (status !== 0) fail(output)
}

async function unlessDone(stamp, inputs, work) {
  const current = digest(inputs)
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === current) return
  rmSync(stamp, { force: true })
  await work(current)
  writeFileSync(stamp, current)
}

function install() {
  const manifests = ['package.json', ...inEach('packages', 'package.json'), ...inEach('examples', 'package.json')]
  const inputs = ['pnpm-lock.yaml', 'pnpm-workspace.yaml', ...manifests]
  return unlessDone('node_modules/.joinery-installed', inputs, async () => {
    // pnpm links the examples to the bin only if its file is there already. The build fills it in.
    mkdirSync('dist', { recursive: true })
    if (!existsSync('dist/bin.cjs')) writeFileSync('dist/bin.cjs', '#!/usr/bin/env node\n')
    console.error('Installing dependencies.')
    await pnpm('install', '--prod=false', '--config.confirm-modules-purge=false')
    const probe = spawnSync(process.execPath, ['-e', "require('better-sqlite3')(':memory:')"], { stdio: 'ignore' })
    if (probe.status !== 0) await pnpm('rebuild', '--recursive', 'better-sqlite3')
  })
}

function build() {
  const sources = ['database', 'schema', 'model', 'cli', 'joinery'].map((name) => `packages/${name}/src`)
  const settings = ['package.json', 'pnpm-lock.yaml', 'tsconfig.base.json', 'tsconfig.json', 'packages/joinery/scripts']
  return unlessDone('dist/.built', [...sources, ...settings], async (release) => {
    console.error('Building joinery.')
    const { buildPackage } = await import('./build.mjs')
    await buildPackage(release.slice(0, 16)).catch((error) => fail(error.message))
  })
}

const { npm_config_user_agent: agent = '', npm_lifecycle_event: event } = process.env
// pnpm runs `prepare` after every install, the one above included. When it packs, it runs `prepack` too.
if (!(event === 'prepare' && agent.startsWith('pnpm/'))) {
  // For a git URL, npm has already installed the root's own dependencies, and the build needs no others.
  if (!process.argv.includes('--prepare') || !existsSync('node_modules/tsdown')) await install()
  await build()
}
