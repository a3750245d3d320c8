// As a set-up module that runs twice. Prints how many rows outlive a failed transaction on the first connection.
import { connect, Model } from 'joinery'
import { Person } from './models/person'
import './models/building'

const [first, second] = [await connect(process.env.DATABASE_URL), await connect(process.env.DATABASE_URL)]
Model.use(first)
try {
  Model.use(second)
  await first.transaction(async () => {
    await Person.create({ name: 'Ghost' })
    throw new Error('on purpose')
  })
} catch {
  // Whether Joinery refused a step or the transaction failed, no row may be left.
}
console.log(await Person.count())
await Promise.all([first.close(), second.close()])
