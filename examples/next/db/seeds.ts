import { Building } from '../src/models/building'
import { Person } from '../src/models/person'

export default async function seed(): Promise<void> {
  if (await Person.exists()) return
  await Person.insertAll([{ name: 'Nate' }, { name: 'Li' }])
  await Building.insertAll([{ name: 'Home' }, { name: 'Apt 3C' }])
}
