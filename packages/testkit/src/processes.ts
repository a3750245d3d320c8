import { type ChildProcess, spawn } from 'node:child_process'
import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { onTestFinished } from 'vitest'

export const repositoryRoot: string = fileURLToPath(new URL('../../..', import.meta.url))

/** A new folder, which is removed after the test. */
export function tempDir(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'joinery-test-')))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }))
  return folder
}

export interface Outcome {
  code: number | null
  stdout: string
  stderr: string
}

export interface RunOptions {
  cwd?: string
  env?: Record<string, string | undefined>
  input?: string
}

/** Runs a program to its end. `child` is the process, which is killed if it outlives the test. */
export function run(
  program: string,
  args: readonly string[],
  options: RunOptions = {},
): Promise<Outcome> & { child: ChildProcess } {
  const child = spawn(program, args, { cwd: options.cwd, env: { ...process.env, ...options.env } })
  onTestFinished(() => void child.kill('SIGKILL'))
  const output = { stdout: '', stderr: '' }
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text))
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text))
  child.stdin.on('error', () => {}).end(options.input)
  const outcome = new Promise<Outcome>((resolve, reject) => {
    child.on('error', reject).on('close', (code) => resolve({ code, ...output }))
  })
  return Object.assign(outcome, { child })
}

/** Runs a TypeScript file under tsx, with `joinery` and `@joinery/*` resolved to the source. */
export function runScript(
  file: string | URL,
  args: readonly string[] = [],
  options: RunOptions = {},
): ReturnType<typeof run> {
  const tsx = pathToFileURL(createRequire(join(repositoryRoot, 'package.json')).resolve('tsx')).href
  // The global set-up has compiled the source once, which halves the time that a script takes to start.
  const env = { TSX_TSCONFIG_PATH: process.env.JOINERY_TEST_TSCONFIG, ...options.env }
  const path = typeof file === 'string' ? file : fileURLToPath(file)
  return run(process.execPath, ['--import', tsx, path, ...args], { ...options, env })
}

/** A command's output without its notices that it is still running, which any command may print on a busy machine. */
export const withoutNotices = (output: string): string => output.replace(/^ {2}still running after .*\n/gm, '')
