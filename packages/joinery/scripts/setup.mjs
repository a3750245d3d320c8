// Installs the workspace and builds the package, each only when its inputs have changed. It runs before anything is
// installed, so it uses nothing but Node. With --prepare it does only what npm needs to pack the package.
import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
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

function fail(error) {
  if (error) console.error(error.message)
  console.error('That step failed. Mend the cause above, and run the command again.')
  process.exit(1)
}

function pnpm(title, ...args) {
  console.error(title)
  // The flags of the npm command that led here must not apply to the install. Stdout belongs to `npm pack --json`.
  const env = { ...process.env, npm_config_dry_run: 'false', npm_config_global: 'false', npm_config_json: 'false' }
  const shell = process.platform === 'win32'
  const { status, error } = spawnSync('npx', ['--yes', PNPM, ...args], { stdio: ['ignore', 2, 2], env, shell })
  if (status !== 0) fail(error)
}

async function unlessDone(stamp, inputs, work) {
  const current = digest(inputs)
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === current) return
  rmSync(stamp, { force: true })
  await work()
  writeFileSync(stamp, current)
}

function install() {
  const manifests = ['package.json', ...inEach('packages', 'package.json'), ...inEach('examples', 'package.json')]
  return unlessDone('node_modules/.joinery-installed', ['pnpm-lock.yaml', 'pnpm-workspace.yaml', ...manifests], () => {
    // pnpm links the examples to the bin only if its file is there already. The build fills it in.
    mkdirSync('dist', { recursive: true })
    if (!existsSync('dist/bin.cjs')) writeFileSync('dist/bin.cjs', '#!/usr/bin/env node\n')
    const title = 'Installing dependencies. Where better-sqlite3 has to be compiled, this takes a few minutes.'
    pnpm(title, 'install', '--prod=false', '--config.confirm-modules-purge=false')
    const probe = spawnSync(process.execPath, ['-e', "require('better-sqlite3')(':memory:')"], { stdio: 'ignore' })
    if (probe.status !== 0) pnpm('Building better-sqlite3 for this Node.', 'rebuild', '--recursive', 'better-sqlite3')
  })
}

function build() {
  const sources = ['database', 'schema', 'model', 'cli', 'joinery'].map((name) => `packages/${name}/src`)
  const settings = ['package.json', 'pnpm-lock.yaml', 'tsconfig.base.json', 'tsconfig.json', 'tsdown.config.mjs']
  return unlessDone('dist/.built', [...sources, ...settings], async () => {
    console.error('Building joinery.')
    const tsdown = await import('tsdown')
    await tsdown.build({ logLevel: 'warn' }).catch(fail)
  })
}

const { npm_config_user_agent: agent = '', npm_lifecycle_event: event } = process.env
// pnpm runs `prepare` after every install, the one above included. When it packs, it runs `prepack` too.
if (!(event === 'prepare' && agent.startsWith('pnpm/'))) {
  // For a git URL, npm has already installed the root's own dependencies, and the build needs no others.
  if (!process.argv.includes('--prepare') || !existsSync('node_modules/tsdown')) await install()
  await build()
}
