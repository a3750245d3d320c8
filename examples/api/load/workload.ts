import { setTimeout as sleep } from 'node:timers/promises'
import { History, type Outcome } from './history.js'
import type { Random } from './random.js'
import type { Answer, Call, Service } from './service.js'
import { Tour } from './tour.js'

const BUILDINGS = 60
const SHARED_PEOPLE = 4
const SHARED_TOURS = 2
const TOUR_LENGTH = 12
const WRITES_PER_PERSON = 20
const MAX_REQUESTS = 5_000_000
const PAUSE_MS = 50
const NO_BUILDING = 0

/** A request, and the properties that it should leave. */
interface Change extends Call {
  leaves: number[]
  /** Its list holds an id that has no building, so it must be refused whole. */
  invalid?: boolean
}

function outcomeOf({ status, body }: Answer): Outcome {
  if (status >= 200 && status < 400) return 'acknowledged'
  if (status >= 400 && status < 500) return 'refused'
  return status === 503 && JSON.parse(body).mayHaveCommitted === false ? 'refused' : 'unknown'
}

const idsOf = (rows: readonly { id: number }[]): number[] => rows.map(({ id }) => id)

/** What the clients do, and all that they were told. */
export class Workload {
  readonly histories = new Map<number, History>()
  /** The last write of a person, where its outcome is unknown and the list that it leaves would tell. */
  readonly doubts = new Map<number, number[]>()
  readonly tours = new Map<number, Tour>()
  readonly writes: Record<Outcome, number> = { acknowledged: 0, refused: 0, unknown: 0 }
  readonly latenciesMs: number[] = []
  reads = 0
  running = true
  readonly #services: readonly Service[]
  readonly #report: (problem: string) => void
  readonly #buildings: number[] = []
  readonly #shared: number[] = []
  /** The people whose tours all clients are changing. */
  readonly #touring: number[] = []
  #requests = 0
  #inFlight = 0
  #paused = false

  constructor(services: readonly Service[], report: (problem: string) => void) {
    this.#services = services
    this.#report = report
  }

  async prepare(random: Random): Promise<void> {
    const created = async (path: string): Promise<number> => {
      const id = await this.#create(random, path)
      if (id === undefined) throw new Error(`POST ${path} failed before any fault:\n${this.#services[0].output}`)
      return id
    }
    while (this.#buildings.length < BUILDINGS) this.#buildings.push(await created('/buildings'))
    while (this.#shared.length < SHARED_PEOPLE) this.#shared.push(await created('/people'))
  }

  async runClient(random: Random): Promise<void> {
    while (this.running) {
      const person = await this.#create(random, '/people')
      if (person !== undefined) await this.#workOn(random, person)
    }
  }

  /** Holds the clients back, and runs `work` once every request has its answer. */
  async whilePaused<T>(work: () => Promise<T>): Promise<T> {
    this.#paused = true
    while (this.#inFlight > 0) await sleep(5)
    return work().finally(() => (this.#paused = false))
  }

  /**
   * Only this client writes to `person`, and reads each write back before the next can cover it. A write with an
   * unknown outcome could land after any later one, so it is the last: the audit then allows exactly two lists.
   */
  async #workOn(random: Random, person: number): Promise<void> {
    let owned: number[] = []
    for (let turn = 0; turn < WRITES_PER_PERSON && this.running; turn++) {
      if (random.below(4) === 0) {
        const shared = random.one(this.#shared)
        await this.#write(random, shared, this.#replacement(random, shared, []))
        await this.#read(random, random.one(this.#shared))
      }
      if (random.below(4) === 0) await this.#changeTour(random, person)
      const change = random.below(2) ? this.#replacement(random, person, owned) : this.#toggle(random, person, owned)
      const outcome = await this.#write(random, person, change)
      if (outcome === 'unknown') {
        if (!change.invalid) this.doubts.set(person, change.leaves)
        return
      }
      if (outcome === 'acknowledged') owned = change.leaves
      while (this.running && !(await this.#read(random, person)));
    }
  }

  /** A tour that is long enough is left as it is for the audit, and that of `next` takes its place. */
  async #changeTour(random: Random, next: number): Promise<void> {
    const slot = random.below(SHARED_TOURS)
    let tour = this.tours.get(this.#touring[slot])
    if (!tour || tour.asked.size >= TOUR_LENGTH) {
      if (this.tours.has(next)) return
      tour = new Tour()
      this.tours.set(next, tour)
      this.#touring[slot] = next
    }
    const person = this.#touring[slot]
    const { ids, replacing = false, ...call } = this.#tourChange(random, person, tour)
    const end = tour.beginWrite(ids, replacing)
    const outcome = outcomeOf(await this.#send(random, call))
    end(outcome)
    this.writes[outcome]++

    const check = tour.beginRead()
    const { status, body } = await this.#send(random, { method: 'GET', path: `/people/${person}/tour` })
    if (status !== 200) return
    this.reads++
    const problem = check(idsOf(JSON.parse(body).tour))
    if (problem) this.#report(`the tour of person ${person}: ${problem}`)
  }

  #tourChange(random: Random, person: number, { asked, certain }: Tour): Call & { ids: number[]; replacing?: true } {
    const path = `/people/${person}/tour`
    const kind = random.below(6)
    if (kind === 0) {
      const ids = random.some([...asked], asked.size)
      return { method: 'PUT', path, body: { tour: ids }, ids, replacing: true }
    }
    if (kind <= 3 && certain.size > 0)
      return { method: 'PATCH', path: `${path}/${random.one([...certain])}?to=${random.below(certain.size)}`, ids: [] }
    const id = random.one(this.#buildings)
    return { method: 'PUT', path: random.below(2) ? `${path}/${id}` : `/buildings/${id}/tourists/${person}`, ids: [id] }
  }

  #toggle(random: Random, person: number, owned: readonly number[]): Change {
    const unlink = owned.length > 0 && random.below(2) === 0
    const id = random.one(unlink ? owned : this.#buildings.filter((building) => !owned.includes(building)))
    const leaves = unlink ? owned.filter((other) => other !== id) : [...owned, id]
    return { method: unlink ? 'DELETE' : 'PUT', path: `/people/${person}/properties/${id}`, leaves }
  }

  /** It keeps a link, removes some and adds five, so that no half of it looks like the whole, or like nothing. */
  #replacement(random: Random, person: number, owned: readonly number[]): Change {
    const others = this.#buildings.filter((id) => !owned.includes(id))
    const leaves = [...random.some(owned, owned.length > 1 ? 1 : 0), ...random.some(others, 5)]
    const invalid = random.below(20) === 0
    const ids = invalid ? [...leaves, NO_BUILDING] : leaves
    // The form's `replace` stands alone. That of PATCH is part of a save, in a transaction.
    const form = new URLSearchParams(ids.map((id): [string, string] => ['properties', `${id}`]))
    return random.below(2)
      ? { method: 'POST', path: `/people/${person}/properties`, body: form, leaves, invalid }
      : {
          method: 'PATCH',
          path: `/people/${person}`,
          body: { age: random.below(99), properties: ids },
          leaves,
          invalid,
        }
  }

  async #create(random: Random, path: string): Promise<number | undefined> {
    const answer = await this.#send(random, { method: 'POST', path, body: { name: 'Load' } })
    this.writes[outcomeOf(answer)]++
    if (answer.status !== 201) return undefined
    const { id } = JSON.parse(answer.body)
    if (path !== '/people') return id
    if (this.histories.has(id)) this.#report(`lost write: person ${id} was created twice`)
    this.histories.set(id, new History())
    return id
  }

  async #write(random: Random, person: number, change: Change): Promise<Outcome> {
    const end = this.#historyOf(person).beginWrite(change.leaves)
    const answer = await this.#send(random, change, change.invalid)
    const outcome = outcomeOf(answer)
    if (outcome === 'acknowledged') {
      this.latenciesMs.push(answer.ms)
      if (change.invalid) this.#report(`person ${person}: a list with an unknown id was accepted`)
    }
    end(change.invalid ? 'refused' : outcome)
    this.writes[outcome]++
    return outcome
  }

  async #read(random: Random, person: number): Promise<boolean> {
    const check = this.#historyOf(person).beginRead()
    const { status, body } = await this.#send(random, { method: 'GET', path: `/people/${person}` })
    if (status !== 200) return false
    this.reads++
    const problem = check(idsOf(JSON.parse(body).properties))
    if (problem) this.#report(`person ${person}: ${problem}`)
    return true
  }

  async #send(random: Random, call: Call, expectNotFound = false): Promise<Answer & { ms: number }> {
    while (this.#paused) await sleep(5)
    if (++this.#requests === MAX_REQUESTS) this.#report(`the run reached its limit of ${MAX_REQUESTS} requests`)
    const up = this.#services.filter(({ isUp }) => isUp)
    const service = random.one(up.length > 0 ? up : this.#services)
    const start = performance.now()
    this.#inFlight++
    const { status, body } = await service.send(call)
    this.#inFlight--
    if (status === 0 || status === 503) await sleep(PAUSE_MS)
    else if (status >= 400 && !(status === 404 && expectNotFound)) {
      this.#report(`${call.method} ${call.path} gave ${status} ${body}\n${service.output}`)
    }
    return { status, body, ms: performance.now() - start }
  }

  #historyOf(person: number): History {
    return this.histories.get(person) as History
  }
}
