import type { Backend } from './backends.js'
import type { Workload } from './workload.js'

export interface Audit {
  people: number
  /** Of the last writes whose outcome was unknown. */
  doubts: { applied: number; notApplied: number }
}

/** Compares the tables with all that the clients were told, once nothing is running. */
export async function audit(backend: Backend, workload: Workload, report: (problem: string) => void): Promise<Audit> {
  const people = await backend.query<{ id: number }>('select id from people')
  const links = await backend.query<{ person: number; building: number }>(
    'select person_id as person, building_id as building from person_building_owned',
  )
  const stored = new Map(people.map(({ id }): [number, number[]] => [id, []]))
  for (const { person, building } of links) {
    if (workload.histories.has(person)) stored.get(person)?.push(building)
    else report(`person ${person} has a link that no request asked for`)
  }
  for (const [person, history] of workload.histories) {
    const ids = stored.get(person)
    const problem = ids ? history.beginRead()(ids) : 'lost write: the row is gone'
    if (problem) report(`person ${person}, in the audit: ${problem}`)
  }
  await auditTours(backend, workload, report)
  const applied = [...workload.doubts].filter(([person, leaves]) => {
    const ids = stored.get(person)
    return ids?.length === leaves.length && ids.every((id) => leaves.includes(id))
  }).length
  return { people: workload.histories.size, doubts: { applied, notApplied: workload.doubts.size - applied } }
}

async function auditTours(backend: Backend, { tours }: Workload, report: (problem: string) => void): Promise<void> {
  const links = await backend.query<{ person: number; building: number; position: number | null }>(
    'select person_id as person, building_id as building, position from person_building_toured',
  )
  for (const [person, tour] of tours) {
    const own = links.filter((link) => link.person === person)
    const positions = own.map(({ position }) => position)
    const hasTie = positions.includes(null) || new Set(positions).size < own.length
    const problem = hasTie
      ? `tie: the positions are [${positions}]`
      : tour.beginRead()(own.map((link) => link.building))
    if (problem) report(`the tour of person ${person}, in the audit: ${problem}`)
  }
}
