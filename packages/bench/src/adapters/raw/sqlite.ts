import Database from 'better-sqlite3'
import type { Driver, Prepared, Replace } from './driver.ts'
import type { PersonTuple } from './rows.ts'

function replacer(db: Database.Database): Replace {
  const drop = db.prepare(
    'delete from person_building_visited where person_id = ? and building_id not in (select value from json_each(?))',
  )
  const add = db.prepare('insert or ignore into person_building_visited select ?, value from json_each(?)')
  return db.transaction((id: number, list: string) => {
    drop.run(id, list)
    add.run(id, list)
  })
}

export function open(file: string): Driver & { db: Database.Database } {
  const db = new Database(file)
  // After ANALYZE, SQLite compiles a statement again at each run if it can see the values. Joinery hides them too.
  const prepare = <Row>(text: string): Database.Statement<unknown[], Row> => db.prepare(text.replaceAll('?', '+?'))
  return {
    db,
    prepare<Row>(text: string): Prepared<Row[]> {
      const statement = prepare<Row>(text)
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
      const statement = prepare(text).raw()
      return statement.get.bind(statement) as Prepared<PersonTuple>
    },
    column(text) {
      const statement = prepare<string>(text).pluck()
      return statement.all.bind(statement)
    },
    insert(text) {
      const statement = db.prepare(text)
      return (...values) => Number(statement.run(...values).lastInsertRowid)
    },
    prepareReplace: () => replacer(db),
    close: () => db.close(),
  }
}
