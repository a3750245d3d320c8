import { eachDatabase, skipOnPglite } from '@joinery/testkit'
import { hasMany, InvalidArgument, StatementInvalid } from 'joinery'
import { expect, it } from 'vitest'
import { define, rowsIn, withTables } from './associations/support.ts'

eachDatabase((env) => {
  const hasRowLocks = env.dialect !== 'sqlite'

  async function setUp(count = 4) {
    const db = await withTables(
      env,
      'create table queues ($id)',
      'create table jobs ($id, queue_id integer, priority integer, worker integer)',
      'create index waiting on jobs (worker, priority)',
    )
    const Queue = define(db, 'Queue', ['id'], {
      jobs: hasMany(),
      firstJobs: hasMany({ className: 'Job', scope: (q) => q.limit(3) }),
    })
    const Job = define(db, 'Job', ['id', 'queueId', 'priority', 'worker'])
    const queue = await Queue.create()
    await Job.insertAll(Array.from({ length: count }, (_, at) => ({ queueId: queue.id, priority: count - at })))
    return { db, queue, Job }
  }

  /** Runs `work` while another transaction has locked the rows. On SQLite no second transaction can be open. */
  async function whileLocked(db, rows, work) {
    if (!hasRowLocks) return db.transaction(work)
    skipOnPglite()
    let holder: Promise<void>
    let release: (value?: unknown) => void
    await new Promise((resolve, reject) => {
      holder = db.transaction(async () => {
        resolve(await rows.lock())
        await new Promise((done) => (release = done))
      })
      holder.catch(reject)
    })
    try {
      return await db.transaction(work)
    } finally {
      release()
      await holder
    }
  }

  it('skips locked rows before it applies a limit', async () => {
    const { db, Job } = await setUp()
    const next = Job.where({ worker: null }).order('priority').limit(2).lock({ skipLocked: true })
    expect(await whileLocked(db, Job.where({ id: 4 }), () => next.ids())).toEqual(hasRowLocks ? [3, 2] : [4, 3])
  })

  it('skips locked rows in every kind of read', async () => {
    const { db, Job, queue } = await setUp()
    const skip = { skipLocked: true }
    const seen = await whileLocked(db, Job.where({ id: 1 }), async () => [
      (await queue.jobs.lock(skip).first()).id,
      await Job.all().lock(skip).count(),
      await Job.all().lock(skip).exists(1),
      await Job.order('id').lock(skip).select('id').limit(1),
      await queue.firstJobs
        .where({ id: [1, 2] })
        .lock(skip)
        .ids(),
      await Job.all().lock().merge(Job.all().lock(skip)).minimum('id'),
      await Job.lock(skip).minimum('id'),
    ])
    expect(seen).toEqual(hasRowLocks ? [2, 3, false, [{ id: 2 }], [2], 2, 2] : [1, 4, true, [{ id: 1 }], [1, 2], 1, 1])
  })

  it('fails at once on a locked row with noWait, and reads a free one', async () => {
    const { db, Job } = await setUp()
    const find = (id) => whileLocked(db, Job.where({ id: 1 }), () => Job.all().lock({ noWait: true }).find(id))
    expect((await find(2)).id).toBe(2)
    const outcome = await find(1).then(
      ({ id }) => id,
      (error) => error instanceof StatementInvalid && error.code,
    )
    expect(outcome).toBe({ sqlite: 1, postgres: '55P03', mysql: '3572', mariadb: '1205' }[env.server ?? env.dialect])
  })

  it('keeps a statement for each kind of lock', async () => {
    const { Job } = await setUp()
    const endings = [{ skipLocked: true }, { noWait: true }, { skipLocked: false }, undefined].map(
      (options) => /(skip locked|nowait)?$/.exec(Job.all().lock(options).toSql().sql)[0],
    )
    expect(endings).toEqual(hasRowLocks ? ['skip locked', 'nowait', '', ''] : ['', '', '', ''])
  })

  it('leaves locked rows out of a bulk write', async () => {
    const { db, Job } = await setUp()
    const next = Job.where({ worker: null }).order('priority').limit(1).lock({ skipLocked: true })
    const counts = await whileLocked(db, Job.where({ id: 4 }), async () => [
      await next.updateAll({ worker: 7 }),
      await next.deleteAll(),
      await next.where({ id: 99 }).deleteAll(),
    ])
    expect(counts).toEqual([1, 1, 0])
    expect(await rowsIn(db, 'select id, worker from jobs order by id')).toEqual(
      hasRowLocks ? ['1 ', '3 7', '4 '] : ['1 ', '2 ', '4 7'],
    )
  })

  it('gives each job to one of several workers', async () => {
    const { db, Job } = await setUp(60)
    const taken = []
    const work = async (worker) => {
      const next = Job.where({ worker: null }).order('priority').limit(2).lock({ skipLocked: true })
      const takeSome = async () => {
        const jobs = await next
        for (const job of jobs) await job.update({ worker })
        return jobs.map(({ id }) => `${id} ${worker}`)
      }
      for (let jobs = await db.transaction(takeSome); jobs.length > 0; jobs = await db.transaction(takeSome))
        taken.push(...jobs)
    }
    await Promise.all([1, 2, 3, 4].map(work))
    expect(taken).toHaveLength(60)
    expect(taken.sort()).toEqual((await rowsIn(db, 'select id, worker from jobs')).sort())
  })

  it('claims each job once with updateAll', async () => {
    const { Job } = await setUp(40)
    const next = Job.where({ worker: null }).order('priority').limit(3).lock({ skipLocked: true })
    const work = async (worker) => {
      const count = await next.updateAll({ worker })
      return count === 0 ? 0 : count + (await work(worker))
    }
    const counts = await Promise.all([1, 2, 3, 4].map(work))
    const stored = await Job.countBy('worker')
    expect(counts).toEqual([1, 2, 3, 4].map((worker) => stored.get(worker) ?? 0))
    expect(stored.has(null)).toBe(false)
  })

  it('refuses options that it cannot follow', async () => {
    const { Job } = await setUp()
    const lock = (options) => () => Job.all().lock(options)
    expect(lock({ skipLocked: true, noWait: true })).toThrow(/Pass skipLocked or noWait/)
    expect(lock({ nowait: true })).toThrow(/no option "nowait".*noWait/)
    expect(lock({ skipLocked: 'yes' })).toThrow(/true or false/)
    expect(lock('for share')).toThrow(InvalidArgument)
  })
})
