import { currentScope, withRun } from '../engine/scope.ts'

/** The return type of a bound function. A lazy thenable, such as a relation, comes back as a running promise. */
export type Bound<Result> = Result extends PromiseLike<infer Value> ? Promise<Value> : Result

type Enter = <T>(work: () => T) => T

/** Wraps `fn` so that every call runs in the present `db.run`, and inside the transaction that `enterFrame` restores. */
export function bind(fn: (...args: never[]) => unknown, enterFrame: Enter): (...args: never[]) => unknown {
  const run = currentScope()?.run
  const enter: Enter = (work) => withRun(run, () => enterFrame(work))
  function bound(this: unknown, ...args: never[]): unknown {
    return enter(() => bindLazyResult(fn.apply(this, args), enter))
  }
  // Callers such as Express tell callbacks apart by their number of parameters.
  return Object.defineProperty(bound, 'length', { value: fn.length })
}

/**
 * Keeps a lazy result inside the scope that `enter` restores. A relation runs where it is awaited, and a generator where it is
 * resumed, and both would otherwise be outside that scope.
 */
export function bindLazyResult(result: unknown, enter: Enter): unknown {
  if (typeof (result as PromiseLike<unknown> | undefined)?.then === 'function') return Promise.resolve(result)
  if (Object.prototype.toString.call(result) !== '[object AsyncGenerator]') return result
  const generator = result as AsyncGenerator
  for (const method of ['next', 'return', 'throw'] as const) {
    const resume = generator[method].bind(generator)
    generator[method] = (value?: unknown) => enter(() => resume(value))
  }
  return generator
}
