import Database from 'better-sqlite3'
import type { Driver, Prepared } from './driver.ts'
import type { PersonTuple } from './rows.ts'

export function open(file: string): Driver {
  const db = new Database(file)
  const drop = db.prepare(
    'delete from person_building_visited where person_id = ? and building_id not in (select value from json_each(?))',
  )
  const add = db.prepare('insert or ignore into person_building_visited select ?, value from json_each(?)')
  return {
    prepare<Row>(text: string): Prepared<Row[]> {
      const statement = db.prepare<unknown[], Row>(text)
      if (statement.reader) return statement.all.bind(statement.raw())
      return (...values) => {
        statement.run(...values)
        return []
      }
    },
    list: (ids) => JSON.stringify(ids),
    among: 'in (select value from json_each(?))',
    listValues: 'value from json_each(?)',
    aggregate: 'json_group_array',
    one(text) {
      const statement = db.prepare(text).raw()
      return statement.get.bind(statement) as Prepared<PersonTuple>
    },
    column(text) {
      const statement = db.prepare<unknown[], string>(text).pluck()
      return statement.all.bind(statement)
    },
    insert(text) {
      const statement = db.prepare(text)
      return (...values) => Number(statement.run(...values).lastInsertRowid)
    },
    replace: db.transaction((id: number, list: string) => {
      drop.run(id, list)
      add.run(id, list)
    }),
    close: () => db.close(),
  }
}
