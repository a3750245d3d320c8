/** For each piece of work that is running, outermost first, what an exit would leave undone. */
const running = new Set<{ readonly outcome: string }>()

/**
 * Runs `fn`, and turns an exit of the process before it has finished into a failure. Scripts for other tools often end in
 * `process.exit(0)`, which would report success for a transaction that was never committed.
 */
export async function failOnExit<T>(outcome: string, fn: () => Promise<T>): Promise<T> {
  const work = { outcome }
  if (running.size === 0) process.on('exit', reportExit)
  running.add(work)
  try {
    return await fn()
  } finally {
    running.delete(work)
    if (running.size === 0) process.off('exit', reportExit)
  }
}

/** Lets the process exit in silence, for a caller that has reported the reason itself. */
export function allowExit(): void {
  process.off('exit', reportExit)
}

function reportExit(code: number): void {
  // An exit listener runs inside the call of `process.exit`, so the next frame of the stack is the caller.
  const caller = /\bexit\b.*\(node:.*\n\s*at (?:.*? \()?(?:file:\/\/)?(.*?:\d+):\d+\)?$/m.exec(
    `${new Error().stack}`,
  )?.[1]
  // Any other failure, such as an uncaught error, has a message of its own.
  if (!caller && code !== 0) return
  const cause = caller ? `process.exit() was called at ${caller}` : 'The process ended'
  const advice = 'Return from your code, or throw an error, in place of ending the process.'
  process.stderr.write(`error: ${cause} before ${[...running].at(-1)?.outcome}. ${advice}\n`)
  process.exitCode = code || 1
}
