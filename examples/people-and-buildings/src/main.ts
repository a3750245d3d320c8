import { connect, type Database, JoineryError, Migrator, Model } from 'joinery'
import { Building } from './models/building.js'
import { Person } from './models/person.js'
import { Visit } from './models/visit.js'
import { heading, show, showSql } from './show.js'

const DATABASES = { sqlite: 'SQLite', postgres: 'PostgreSQL', mysql: 'MySQL or MariaDB' }

async function migrate(db: Database): Promise<void> {
  heading(`Migrations, on ${DATABASES[db.dialect]}`)
  const migrator = new Migrator(db, { directory: 'db/migrate' })
  await migrator.migrate()
  for (const { state, version, name } of await migrator.status()) console.log(`${state}  ${version}  ${name}`)
}

// Every run makes its own people and buildings. It neither changes nor deletes a row that was there before.
async function demonstrate(db: Database): Promise<void> {
  const nate = await Person.create({ name: 'Nate' })
  const li = await Person.create({ name: 'Li' })
  const home = await Building.create({ name: 'Home' })
  const apt = await Building.create({ name: 'Apt 3C' })
  showSql(db)

  heading('Nate owns Home')
  await nate.properties.push(home)
  await show('(await nate.properties.first())?.name', async () => (await nate.properties.first())?.name)
  await show('(await home.owners.first())?.name', async () => (await home.owners.first())?.name)

  heading('Nate visits both buildings, and Li visits Apt 3C')
  await nate.locations.push(home, apt)
  await li.locations.push(apt)
  await show("await apt.visitors.pluck('name')", () => apt.visitors.pluck('name'))

  heading('An ordered list: Li plans a tour, and then puts Home first')
  await li.tour.push(apt, home)
  await li.tour.move(home, 0)
  await show("await li.tour.pluck('name')", () => li.tour.pluck('name'))

  heading('A link that carries data: Li has been to Apt 3C three times')
  await Visit.create({ person: li, building: apt, count: 3, lastVisitedOn: '2026-12-21' })
  await show("await li.haunts.pluck('name')", () => li.haunts.pluck('name'))
  await show("await apt.regulars.pluck('name')", () => apt.regulars.pluck('name'))
  await show("await li.visits.pick('count', 'lastVisitedOn')", () => li.visits.pick('count', 'lastVisitedOn'))
}

async function main(): Promise<void> {
  const db = await connect(process.env.DATABASE_URL || 'sqlite:db/development.sqlite3')
  try {
    await migrate(db)
    Model.use(db)
    await demonstrate(db)
  } finally {
    await db.close()
  }
}

main().catch((error) => {
  console.error(error instanceof JoineryError ? `${error.name}: ${error.message}` : error)
  process.exitCode = 1
})
