import { describe, expect, it } from 'vitest'
import { onMysql } from '../../../packages/testkit/src/index.ts'
import { History } from '../load/history.ts'
import { runLoad } from '../load/run.ts'
import { memoryProblems } from '../load/summary.ts'
import { Tour } from '../load/tour.ts'

const SHORT = { seed: 1, clients: 64, rounds: 1, writesPerFault: 100, seconds: 280 }

const PATIENT = { timeout: 400_000 }

async function expectNoProblem({ database, ...expected }) {
  const { problems, processes, faults, workload } = await runLoad({ ...SHORT, database })
  expect(problems).toEqual([])
  expect({ processes, kinds: Object.keys(faults).length }).toEqual(expected)
  expect(Math.min(workload.reads, workload.writes.refused, workload.tours.size)).toBeGreaterThan(0)
}

onMysql(({ server }) => {
  it('a short run keeps every acknowledged write through each kind of fault', PATIENT, () =>
    expectNoProblem({ database: server, processes: 2, kinds: 6 }),
  )
})

describe('a short run', PATIENT, () => {
  it.each([
    { database: 'postgres', processes: 2, kinds: 6 },
    { database: 'sqlite', processes: 4, kinds: 2 },
  ])('on $database keeps every acknowledged write through each kind of fault', expectNoProblem)

  const broken = (name, options) => {
    const imports = [new URL(`break-library.ts?${name}`, import.meta.url).href]
    return runLoad({ ...SHORT, clients: 4, processes: 1, rounds: 0, imports, ...options })
  }

  it.each([
    ['replace-in-two-steps', /half applied|lost write/],
    ['skip-one-add', /lost write/],
    ['move-by-unlinking', /lost member/],
    ['move-onto-another', /tie/, 1000],
  ])('fails when the library is broken: %s', async (name, problem, writesPerFault = 5000) => {
    const { problems } = await broken(name, { database: 'sqlite', writesPerFault })
    expect(problems[0]).toMatch(problem)
  })

  it('fails when the library leaks a connection', async () => {
    const { problems } = await broken('leak-one-transaction', { database: 'postgres', settleMs: 200 })
    expect(problems).toEqual([
      expect.stringMatching(/^leak: service-1 .* 1 of them in a statement or a transaction/),
      expect.stringMatching(/^leak: db.close\(\) did not finish/),
    ])
  })
})

describe('the checker', () => {
  function after(...writes) {
    const history = new History()
    for (const [ids, outcome] of writes) history.beginWrite(ids)(outcome)
    return (ids) => history.beginRead()(ids)?.split(':')[0]
  }

  it('allows the lists before and after a write of unknown outcome, and nothing between', () => {
    const verdict = after([[1, 2], 'acknowledged'], [[2, 3], 'unknown'])
    expect([verdict([1, 2]), verdict([3, 2])]).toEqual([undefined, undefined])
    expect([verdict([2]), verdict([1, 2, 3]), verdict([2, 3, 3])]).toEqual(Array(3).fill('half applied'))
    expect(verdict([])).toBe('lost write')
  })

  it('lets a write of unknown outcome land late, and a refused one never', () => {
    const verdict = after([[1], 'unknown'], [[2], 'acknowledged'], [[3], 'refused'])
    expect([verdict([1]), verdict([2]), verdict([3])]).toEqual([undefined, undefined, 'refused, yet applied'])
  })

  it('allows either of two writes that overlap, and an old list to a read that overlaps a write', () => {
    const history = new History()
    const early = history.beginRead()
    for (const end of [history.beginWrite([1]), history.beginWrite([2])]) end('acknowledged')
    expect([early([]), history.beginRead()([1]), history.beginRead()([2])]).toEqual([undefined, undefined, undefined])
    expect(history.beginRead()([])).toMatch('lost write')
  })

  it('lets a tour lack an appended building only where a replace could have removed it', () => {
    const tour = new Tour()
    tour.beginWrite([1], false)('acknowledged')
    const endReplace = tour.beginWrite([1], true)
    tour.beginWrite([2], false)('acknowledged')
    endReplace('acknowledged')
    tour.beginWrite([3], false)('acknowledged')
    const verdict = (ids) => tour.beginRead()(ids)?.split(':')[0]
    expect([verdict([3, 1]), verdict([1, 2, 3])]).toEqual([undefined, undefined])
    expect([verdict([1, 2]), verdict([1, 3, 3]), verdict([1, 3, 4])]).toEqual([
      'lost member',
      'stray member',
      'stray member',
    ])
  })

  it('takes a heap that keeps growing for a leak, and one that settles for none', () => {
    const samples = (mebibytes) => Array.from({ length: 40 }, (_, at) => ({ heapBytes: mebibytes(at) * 2 ** 20 }))
    expect(memoryProblems(samples((at) => 20 + at / 10))).toEqual([expect.stringContaining('grew')])
    expect(memoryProblems(samples((at) => 10 + Math.min(at, 10)))).toEqual([])
  })
})
