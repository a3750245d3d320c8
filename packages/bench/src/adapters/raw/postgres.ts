import pg from 'pg'
import type { Driver, Prepared } from './driver.ts'
import type { PersonTuple } from './rows.ts'

const INTEGER = 23
const asText = (text: string): string => text
const types = { getTypeParser: (oid: number) => (oid === INTEGER ? Number : asText) } as pg.CustomTypesConfig

export function open(url: string): Driver & { pool: pg.Pool; config(source: string): pg.QueryArrayConfig } {
  const pool = new pg.Pool({ connectionString: url })
  let statements = 0
  function config(source: string): pg.QueryArrayConfig {
    let parameters = 0
    return { name: `s${statements++}`, text: source.replace(/\?/g, () => `$${++parameters}`), types, rowMode: 'array' }
  }
  /** `take` picks from the rows here, so that a caller adds no promise of its own. */
  function statement<Row, Result>(source: string, take: (rows: Row[]) => Result): Prepared<Result> {
    const { name, text } = config(source)
    return async (...values) => take((await pool.query({ name, text, values, types, rowMode: 'array' })).rows as Row[])
  }
  const prepare = <Row>(text: string): Prepared<Row[]> => statement(text, (rows: Row[]) => rows)
  return {
    pool,
    config,
    prepare,
    list: (ids) => `{${ids}}`,
    among: '= any(?)',
    listValues: 'unnest(?::int[])',
    aggregate: 'json_agg',
    one: (text) => statement(text, (rows: PersonTuple[]) => rows[0]),
    column: (text) => statement(text, (rows: [string][]) => rows.map((row) => row[0])),
    insert: (text) => statement(`${text} returning id`, (rows: [number][]) => rows[0][0]),
    prepareReplace: () =>
      prepare(`
      with gone as (delete from person_building_visited where person_id = $1 and building_id <> all($2::int[]))
      insert into person_building_visited select $1, unnest($2::int[]) on conflict do nothing`),
    close: () => pool.end(),
  }
}
