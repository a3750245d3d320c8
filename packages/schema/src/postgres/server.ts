import { ConnectionError, connectDirectly, type Database } from '@joinery/database'
import { withDatabase } from './urls.ts'

const codeOf = (error: unknown): unknown => (error instanceof ConnectionError ? Object(error.cause).code : undefined)

export async function connectIfExists(url: string): Promise<Database | undefined> {
  try {
    return await connectDirectly({ url, prepare: false })
  } catch (error) {
    if (codeOf(error) === '3D000') return undefined
    throw error
  }
}

/** Runs CREATE or DROP DATABASE, which must come from a connection to another database. */
export async function runOnMaintenanceDatabase(url: string, statement: string): Promise<void> {
  const open = (each: string): Promise<Database> => connectDirectly({ url: each, prepare: false })
  // A hosted server may lack the `postgres` database, or keep its users out of it.
  const orElse = (other: string) => (error: unknown) => {
    if (!/^(3D000|42501|28000|08P01)$/.test(`${codeOf(error)}`)) throw error
    return open(other)
  }
  const db = await open(withDatabase(url, 'postgres'))
    .catch(orElse(withDatabase(url, 'template1')))
    .catch(orElse(url))
  await db.query(statement).finally(() => db.close())
}
