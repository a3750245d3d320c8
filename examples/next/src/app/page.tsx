import { connection } from 'next/server'
import { Building, Person } from '../db'
import { addProperty } from './actions'

export default async function Page() {
  // Without this, `next build` would run the queries, and serve their results from then on.
  await connection()
  const [people, buildings] = await Promise.all([Person.order('name').preload('properties'), Building.order('name')])

  return (
    <main>
      <h1>People and buildings</h1>
      <ul>
        {people.map(({ id, name, properties }) => (
          <li key={id}>{`${name} owns ${properties.records.map((each) => each.name).join(', ') || 'nothing'}`}</li>
        ))}
      </ul>
      <form action={addProperty}>
        <Choice name="person" records={people} /> owns <Choice name="building" records={buildings} />{' '}
        <button type="submit">Link</button>
      </form>
    </main>
  )
}

function Choice({ name, records }: { name: string; records: readonly (Person | Building)[] }) {
  return (
    <select name={name} aria-label={name} required>
      {records.map((record) => (
        <option key={record.id} value={record.id}>
          {record.name}
        </option>
      ))}
    </select>
  )
}
