import { type Database, engineOf } from '@joinery/database'
import { silentQuery } from '../ddl/silent-query.ts'
import type { Product } from './types.ts'

export async function productOf(db: Database): Promise<Product> {
  const engine = engineOf(db)
  // The server is known once a connection has been opened.
  if (!engine.server) await silentQuery(db, 'select 1')
  return engine.server?.product ?? 'mysql'
}

export interface Charset {
  readonly defaultCollation: string
  readonly bytesPerCharacter: number
}

const charsets = new WeakMap<object, ReadonlyMap<string, Charset>>()

/** The server's character sets, by name. */
export async function charsetsOf(db: Database): Promise<ReadonlyMap<string, Charset>> {
  const known = charsets.get(engineOf(db))
  if (known) return known
  const rows = await silentQuery<Charset & { name: string }>(
    db,
    `select character_set_name as name, default_collate_name as defaultCollation, maxlen as bytesPerCharacter
    from information_schema.character_sets`,
  )
  const byName = new Map(rows.map(({ name, ...charset }) => [name, charset]))
  charsets.set(engineOf(db), byName)
  return byName
}

/** A collation's name starts with that of its character set. */
export const charsetOf = (text: { charset?: string | undefined; collation?: string | undefined }): string | undefined =>
  text.charset ?? text.collation?.split('_')[0]
