import type { Database } from 'joinery'

// Leaves out BEGIN and COMMIT, and the reads of the catalog by which a model learns its column types.
const ABOUT_THE_APP = /["`](people|buildings|person_building_\w+|visits)["`]/
// The statement that renumbers a list would fill the screen.
const LONGEST = 500

const dim = (text: string): string =>
  process.stdout.isTTY && process.stdout.hasColors() ? `\x1b[2m${text}\x1b[22m` : text

export function heading(text: string): void {
  console.log(`\n${text}\n${'-'.repeat(text.length)}`)
}

/** Prints the SQL that Kysely generates from now on, broken before its main clauses. */
export function showSql(db: Database): void {
  db.on('query', ({ sql }) => {
    if (!ABOUT_THE_APP.test(sql)) return
    const text = sql.length <= LONGEST ? sql : `${sql.slice(0, 80)}…`
    const lines =
      text.length <= 100 ? text : text.replace(/ (?=(?:from|inner join|where|order by|values|returning) )/g, '\n      ')
    console.log(dim(`    ${lines}`))
  })
}

/** Prints a line of code, then runs it, then prints its result. */
export async function show(code: string, run: () => PromiseLike<unknown>): Promise<void> {
  console.log(`\n> ${code}`)
  console.log(await run())
}
