import { readFileSync } from 'node:fs'
import { connect } from '@joinery/database'
import { expect, it, onTestFinished } from 'vitest'
import { differences, dumpSchema, loadSchema, readStructure } from '../src/index.ts'
import { dumpOf } from './support.ts'

it('dumps and loads what is set on columns, indexes, partitions and rules', async () => {
  const db = await connect('pglite::memory:')
  onTestFinished(() => db.close())
  await db.query(readFileSync(new URL('fixtures/postgres-details.sql', import.meta.url), 'utf8'))
  const [before, { source, omissions }] = [await readStructure(db), await dumpSchema(db)]
  await db.query('drop schema public, "Other" cascade; create schema public')
  await loadSchema(db, await dumpOf(source))
  expect([omissions, differences(before, await readStructure(db))]).toEqual([[], []])
})
