import mysql from 'mysql2'
import { storedTime } from '../../data/times.ts'
import type { Driver, Prepared } from './driver.ts'
import type { PersonTuple } from './rows.ts'

const LIST = "json_table(?, '$[*]' columns (value int path '$')) list"

export type Execute = <Answer = mysql.ResultSetHeader>(sql: string, values: unknown[]) => Promise<Answer>
type Transaction = <T>(work: (execute: Execute, query: Execute) => Promise<T>) => Promise<T>

/** mysql2's own promise wrapper captures a stack trace for each call, which takes longer than a short query. */
const promised =
  (on: mysql.Pool | mysql.PoolConnection, method: 'execute' | 'query'): Execute =>
  (sql, values) =>
    new Promise((resolve, reject) => {
      on[method as 'query'](sql, values, (error, answer) => (error ? reject(error) : resolve(answer as never)))
    })

export function open(uri: string): Driver & { transaction: Transaction } {
  const pool = mysql.createPool({ uri, rowsAsArray: true, dateStrings: true, jsonStrings: true, trace: false })
  const execute = promised(pool, 'execute')
  const statement =
    <Answer, Result>(sql: string, take: (answer: Answer) => Result): Prepared<Result> =>
    async (...values) =>
      take(await execute<Answer>(sql, values))
  const transaction: Transaction = async (work) => {
    const connection = await new Promise<mysql.PoolConnection>((resolve, reject) =>
      pool.getConnection((error, taken) => (error ? reject(error) : resolve(taken))),
    )
    const query = promised(connection, 'query')
    try {
      await query('begin', [])
      const result = await work(promised(connection, 'execute'), query)
      await query('commit', [])
      connection.release()
      return result
    } catch (error) {
      connection.destroy()
      throw error
    }
  }
  return {
    transaction,
    prepare:
      (sql) =>
      (...values) =>
        execute(sql, values),
    list: (ids) => `[${ids}]`,
    among: `in (select value from ${LIST})`,
    listValues: `value from ${LIST}`,
    aggregate: 'json_arrayagg',
    time: storedTime,
    one: (sql) => statement(sql, (rows: PersonTuple[]) => rows[0]),
    column: (sql) => statement(sql, (rows: [string][]) => rows.map((row) => row[0])),
    insert: (sql) => statement(sql, ({ insertId }: mysql.ResultSetHeader) => insertId),
    prepareReplace: () => (id, list) =>
      transaction(async (run) => {
        const values = [id, list]
        await run(
          `delete from person_building_visited where person_id = ? and building_id not in (select value from ${LIST})`,
          values,
        )
        await run(
          `insert into person_building_visited select ?, value from ${LIST} on duplicate key update person_id = person_id`,
          values,
        )
      }),
    close: () => pool.promise().end(),
  }
}
