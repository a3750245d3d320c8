export type Reply<Result> = { result: Result } | { error: string }

/** The settings that the harness started this process with. */
export const settings = <T>(): T => JSON.parse(process.argv[2])

/** Answers the harness's requests, one at a time, until the harness disconnects. */
export function serve<Request, Result>(answer: (request: Request) => Promise<Result>, close: () => unknown): void {
  const send = (reply: Reply<Result | null>): unknown => process.send?.(reply)
  process.on('message', (request: Request) => {
    answer(request).then(
      (result) => send({ result }),
      // A failed comparison of 10,000 rows would fill the screen.
      (error: Error) => send({ error: String(error.stack).slice(0, 2000) }),
    )
  })
  process.on('disconnect', () => Promise.resolve(close()).finally(() => process.exit()))
  send({ result: null })
}
