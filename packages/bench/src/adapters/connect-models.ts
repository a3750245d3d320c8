import { connect, type Database, Model } from 'joinery'
import type { Address } from '../data/dialects.ts'

export async function connectModels(address: Address): Promise<Database> {
  const db = await connect(address.dialect === 'sqlite' ? `sqlite:${address.file}` : address.url)
  Model.use(db)
  return db
}
