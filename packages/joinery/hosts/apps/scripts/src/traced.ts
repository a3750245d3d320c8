// Gives each statement that Joinery reports, one of which fails, for comparison with what a tracer saw.
import { Building, db, Person } from './db'

export async function work(): Promise<string[]> {
  const statements: string[] = []
  db.on('query', ({ sql }) => statements.push(sql))
  const home = await Building.create({ name: 'Home' })
  for (const name of ['Nate', 'Li']) await db.transaction(() => Person.create({ name, properties: [home] }))
  await Person.all().preload('properties')
  await db.query('select * from nowhere').catch(() => {})
  await db.close()
  return statements
}
