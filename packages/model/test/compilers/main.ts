import { connect, Model } from 'joinery'
import { exercise } from './suite.ts'

const results = []
for (const url of process.argv.slice(2)) {
  const db = await connect(url)
  Model.use(db)
  results.push(await exercise())
  await db.close()
}
console.log(JSON.stringify(results))
