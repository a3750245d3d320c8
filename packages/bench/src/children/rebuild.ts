// Makes people.age NOT NULL, and prints the milliseconds that it took on an open connection.
import assert from 'node:assert/strict'
import Database from 'better-sqlite3'
import { connect, Schema } from 'joinery'
import type { Address } from '../data/dialects.ts'
import { EMAIL_INDEX, peopleTable } from '../data/rebuilt.ts'
import type { Way } from '../data/scaled.ts'
import { settings } from './serve.ts'

/** The procedure in SQLite's manual for ALTER TABLE: one copy, renamed into place. */
function byHand(file: string): number {
  const db = new Database(file)
  db.pragma('synchronous = normal')
  const start = performance.now()
  db.pragma('foreign_keys = off')
  db.exec(`begin immediate;
    ${peopleTable('new_people', 'integer not null')};
    insert into new_people select id, name, email, age, created_at, updated_at from people;
    drop table people;
    alter table new_people rename to people;
    ${EMAIL_INDEX}`)
  assert.deepEqual(db.pragma('foreign_key_check'), [])
  db.exec('commit')
  db.pragma('foreign_keys = on')
  const ms = performance.now() - start
  db.close()
  return ms
}

async function byJoinery(file: string): Promise<number> {
  const db = await connect(`sqlite:${file}`)
  const start = performance.now()
  await new Schema(db).changeColumnNull('people', 'age', false)
  const ms = performance.now() - start
  await db.close()
  return ms
}

const { address, by } = settings<{ address: Address; by: Way }>()
assert.ok(address.dialect === 'sqlite')
console.log(by === 'hand' ? byHand(address.file) : await byJoinery(address.file))
