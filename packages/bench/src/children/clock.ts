import assert from 'node:assert/strict'

/** Collects first, so that a call pays for its own garbage, and not for the set-up's or the last check's. */
export async function timed<Result>(call: () => Result): Promise<{ ms: number; result: Awaited<Result> }> {
  assert.ok(globalThis.gc, 'This needs --expose-gc.')
  globalThis.gc()
  const start = performance.now()
  const result = await call()
  return { ms: performance.now() - start, result }
}
