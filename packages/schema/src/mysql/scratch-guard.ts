import { type Database, type Engine, engineOf, InvalidArgument } from '@joinery/database'
import { headOf, nameOf, tokenize } from './sql-tokens.ts'

/** The user's own database, and the names of what is in it. */
export interface OwnDatabase {
  readonly name: string
  readonly members: readonly string[]
}

const BEFORE_DATABASE = /(^| )(use|(database|schema)( if( not)? exists)?)$/
const BEFORE_MEMBER = /(^| )(table|view|trigger|procedure|function|event|sequence|exists|to|rename)$/

function namesDatabase(sql: string, own: OwnDatabase): boolean {
  const name = own.name.toLowerCase()
  if (!name.includes('`') && !sql.toLowerCase().includes(name)) return false
  const tokens = tokenize(sql)
  return tokens.some((token, at) => {
    if (nameOf(token).toLowerCase() !== name) return false
    const before = headOf(tokens.slice(Math.max(at - 4, 0), at))
    const [dot, member] = tokens.slice(at + 1, at + 3)
    if (dot?.word !== '.' || !member) return BEFORE_DATABASE.test(before)
    // A table may have its database's name, and then this is one of its columns.
    return BEFORE_MEMBER.test(before) || own.members.some((each) => each.toLowerCase() === nameOf(member).toLowerCase())
  })
}

/**
 * Makes `scratch` refuse SQL that names the user's own database, as `USE app` and `app.people` do. A connection to a
 * MySQL server reaches all its databases, so such a statement would change the real one.
 */
export function keepAwayFrom(own: OwnDatabase, scratch: Database): void {
  const check = (sql: string): void => {
    if (!namesDatabase(sql, own)) return
    throw new InvalidArgument(
      `The SQL names the database "${own.name}", and would reach it from the scratch database, so it was not run. ` +
        "Leave the database's name out of it.",
    )
  }
  const engine = engineOf(scratch)
  const [execute, batch] = [engine.execute.bind(engine), engine.batch.bind(engine)]
  const checked: Pick<Engine, 'execute' | 'batch'> = {
    execute(statement, parameters) {
      check(statement.sql)
      return execute(statement, parameters)
    },
    batch(steps) {
      for (const { statement } of steps) check(statement.sql)
      return batch(steps)
    },
  }
  Object.assign(engine, checked)
}
