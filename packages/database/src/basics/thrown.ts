/** `instanceof Error` misses the errors of Node and of native drivers under Jest, which are from another realm. */
export const isError = (thrown: unknown): thrown is Error & { code?: string } =>
  typeof thrown === 'object' && thrown !== null && typeof (thrown as Error).message === 'string'

/** The first line of what was thrown, to quote in a message. */
export const reasonOf = (thrown: unknown): string =>
  (isError(thrown) ? thrown.message : `${thrown}`).split('\n')[0].replace(/[.:]$/, '')
