import assert from 'node:assert/strict'

/**
 * Times a call. Garbage is collected first, so that the call pays only for its own, and not for the set-up's or a
 * check's.
 */
export async function timed<Result>(call: () => Result): Promise<{ ms: number; result: Awaited<Result> }> {
  assert.ok(globalThis.gc, 'This needs --expose-gc.')
  globalThis.gc()
  const start = performance.now()
  const result = await call()
  return { ms: performance.now() - start, result }
}
