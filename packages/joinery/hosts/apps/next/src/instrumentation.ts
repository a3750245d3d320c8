// Next.js compiles this file apart from the routes, with a copy of its own of Joinery and of the models.
export async function register(): Promise<void> {
  if (process.env.NEXT_RUNTIME !== 'nodejs') return
  Object.assign(globalThis, { otherCopy: { ...(await import('joinery')), ...(await import('./db')) } })
}
