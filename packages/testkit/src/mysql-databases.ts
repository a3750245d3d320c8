import { randomBytes } from 'node:crypto'
import mysql from 'mysql2/promise'
import { onTestFinished } from 'vitest'
import type { MysqlProduct } from './mysql-server.ts'

const { JOINERY_TEST_MYSQL_SERVERS: servers = '{}', JOINERY_TEST_PROJECT: project = '' } = process.env

/** The server of this part of the MySQL run. The other runs have none. */
export const mysqlServer: { url: string; product: MysqlProduct } | undefined = JSON.parse(servers)[project]

async function administer(work: (connection: mysql.Connection) => Promise<unknown>): Promise<void> {
  if (!mysqlServer) throw new Error('No MySQL is running. Run these tests with `npm run test:mysql`.')
  const connection = await mysql.createConnection(mysqlServer.url)
  await work(connection).finally(() => connection.end())
}

/** The URL of a new, empty database, which is dropped after the test. */
export async function createMysqlUrl(): Promise<string> {
  const name = `joinery_test_${randomBytes(6).toString('hex')}`
  await administer((connection) => connection.query(`create database ${name} character set utf8mb4`))
  onTestFinished(() =>
    administer(async (connection) => {
      // A session that the test left in a transaction would hold up the drop.
      const [sessions] = await connection.query<mysql.RowDataPacket[]>('show processlist')
      for (const { Id, db } of sessions) if (db === name) await connection.query(`kill ${Id}`).catch(() => {})
      await connection.query('set foreign_key_checks = 0')
      await connection.query(`drop database if exists ${name}`)
    }),
  )
  return Object.assign(new URL(mysqlServer?.url as string), { pathname: `/${name}` }).href
}
