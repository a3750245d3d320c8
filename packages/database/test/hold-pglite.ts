// Commits one row, and then stays in the middle of a transaction until it is killed.
import { connect } from '@joinery/database'

const db = await connect(process.argv[2])
await db.query("create table notes (body text); insert into notes values ('committed')")
await db.transaction(async () => {
  await db.query("insert into notes values ('never committed')")
  console.log('holding')
  await new Promise(() => setInterval(() => {}, 1000))
})
