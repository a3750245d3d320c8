import { randomBytes } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { connect, sql } from '@joinery/database'
import { tempDir } from '@joinery/testkit'
import { beforeAll } from 'vitest'
import { compareValues, readCatalog, readRows } from '../../testkit/fixtures/rails/catalog.mjs'
import { mysqlServer } from '../../testkit/src/mysql-databases.ts'
import { Migrator, provisionerFor, readDump } from '../src/index.ts'
import { mysqlCatalog } from './mysql-catalog.ts'

export const corpus = (name) =>
  JSON.parse(readFileSync(new URL(`../../testkit/fixtures/rails/${name}.json`, import.meta.url), 'utf8'))
export const catalogOf = (db) =>
  db.dialect === 'mysql' ? mysqlCatalog(db) : readCatalog(db.dialect, (text) => db.query(text))

export async function rowsOf(db) {
  if (db.dialect !== 'mysql') return readRows(db.dialect, (text) => db.query(text))
  const rows = {}
  for (const table of Object.keys((await catalogOf(db)).tables)) {
    rows[table] = (await db.query(sql`select * from ${sql.id(table)}`)).map(Object.values).sort(compareValues)
  }
  return rows
}

/** Inserts a row that takes every default. */
export const insertDefaults = (db, table) =>
  db.query(sql`insert into ${sql.id(table)} ${sql.raw(db.dialect === 'mysql' ? '() values ()' : 'default values')}`)

export const column = async (db, text) => (await db.query(text)).map((row) => Object.values(row)[0])

/** A migrator over migrations numbered from 1. A function stands for `{ change }`. */
export function migratorOf(db, ...migrations) {
  const entries = migrations.map((each, at) => [`${at + 1}_step`, typeof each === 'function' ? { change: each } : each])
  return new Migrator(db, { migrations: Object.fromEntries(entries) })
}

export function dumpOf(source) {
  const file = join(tempDir(), 'schema.ts')
  writeFileSync(file, source)
  return readDump(file)
}

export const failureOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('Expected a failure, but it succeeded.')),
    (error) => error,
  )

/** The catalog with each table's columns sorted, since a column that comes back comes last. */
export async function unorderedCatalogOf(db) {
  const catalog = await catalogOf(db)
  for (const table of Object.values(catalog.tables)) table.columns.sort((a, b) => a.name.localeCompare(b.name))
  return catalog
}

function revive(value) {
  if (value === null || typeof value !== 'object' || Array.isArray(value)) return value
  if (value.block) return Object.assign((target) => play(target, value.block), { block: value.block })
  if (value.sql) return sql.raw(value.sql)
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, revive(item)]))
}

/** Makes the calls that the corpus writes as `[name, ...args]`. */
export function play(target, commands) {
  for (const [name, ...args] of commands) {
    if (name === 'reversible')
      target.reversible(Object.fromEntries(args[0].block.map(([way, block]) => [way, revive(block)])))
    else target[name](...args.map(revive))
  }
}

/** Like `env.open`, but on PostgreSQL it empties one database for each test, which is much quicker than creating one. */
export function quickDatabases(env) {
  if (env.dialect !== 'postgres') return () => env.open()
  const url = new URL(`/joinery_schema_${randomBytes(6).toString('hex')}`, process.env.POSTGRES_URL)
  const administer = async (statement) => {
    const server = await connect(process.env.POSTGRES_URL)
    await server.query(statement).finally(() => server.close())
  }
  let db
  beforeAll(async () => {
    await administer(`create database ${url.pathname.slice(1)} template template0`)
    db = await connect(url.href)
    return () => db.close().then(() => administer(`drop database ${url.pathname.slice(1)} with (force)`))
  })
  return async () => {
    await db.query('drop schema public cascade; create schema public')
    return db
  }
}

export function createScratch(env) {
  const url = { sqlite: 'sqlite::memory:', postgres: process.env.POSTGRES_URL, mysql: mysqlServer?.url }[env.dialect]
  return provisionerFor(url).createScratch(url, undefined)
}
