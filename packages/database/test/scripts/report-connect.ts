// Connects to a URL, as if the named package were not installed, and prints what happened. It never calls close.
import { register } from 'node:module'
import { inspect } from 'node:util'
import { connect } from '@joinery/database'

const [url, missing] = process.argv.slice(2)
const hook = `export const resolve = (name, context, next) =>
  next(name === ${JSON.stringify(missing)} ? name + '-not-installed' : name, context)`
if (missing) register(`data:text/javascript,${encodeURIComponent(hook)}`)

try {
  const db = await connect(url)
  console.log(JSON.stringify({ rows: await db.query('select 1 as one') }))
} catch (error) {
  console.log(JSON.stringify({ name: error.name, shown: inspect(error, { depth: null }) }))
}
