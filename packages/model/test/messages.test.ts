// An error names the cause that the program can act on, and shows no value of a record.
import { eachDatabase } from '@joinery/testkit'
import { afterCommit, belongsTo, hasMany } from 'joinery'
import { expect, it } from 'vitest'
import { define, withTables } from './associations/support.ts'
import { refuses } from './support.ts'

const roost = (env) =>
  withTables(
    env,
    'create table owls ($id, pin text, tenant integer, deleted_at timestamp); create table nests ($id, owl_id integer)',
    "insert into owls (pin, tenant) values ('secret', 1); insert into nests (owl_id) values (1)",
  )

const messageOf = (work) =>
  (async () => work())().then(
    () => 'It did not fail.',
    ({ message }) => message,
  )

eachDatabase((env) => {
  it('names the scope that got no tenant, and does not advise to leave its condition out', async () => {
    const db = await roost(env)
    const scope = (q) => q.where({ tenant: undefined })
    const Owl = define(db, 'Owl', ['id', 'tenant'], {}, { scope })
    const nest = await define(db, 'Nest', ['id'], { owl: belongsTo({ scope }) }).find(1)
    expect(await Promise.all([() => Owl.count(), () => Owl.create(), () => nest.owl].map(messageOf))).toEqual(
      ['Owl', 'Owl', 'Nest.owl'].map(
        (subject) =>
          `The scope of ${subject} failed: where got undefined for Owl.tenant. Set what that scope reads, such as the current tenant, before the query.`,
      ),
    )
  })

  it('names soft deletion where a required reference has no row, with advice that works', async () => {
    const db = await roost(env)
    const Owl = define(db, 'Owl', ['id', 'deletedAt'], {}, { softDelete: 'deletedAt' })
    const Nest = define(db, 'Nest', ['id'], {
      owl: belongsTo({ required: true }),
      builder: belongsTo({ className: 'Owl', foreignKey: 'owl_id', required: true, scope: (q) => q.withDeleted() }),
    })
    await Owl.deleteAll()
    const nest = await Nest.find(1)
    for (const read of [() => nest.owl, () => Nest.select(({ owl }) => ({ owl: owl.select('id') }))])
      await refuses(read, 'RecordNotFound', /soft-deleted.*withDeleted/)
    expect((await nest.builder).id).toBe(1)
  })

  it('names the missing await where a reference or a collection is passed for a record', async () => {
    const db = await roost(env)
    const Owl = define(db, 'Owl', ['id', 'pin'], { nests: hasMany() })
    const Nest = define(db, 'Nest', ['id'], { owl: belongsTo() })
    const [nest, owl] = [await Nest.preload('owl').find(1), await Owl.preload('nests').find(1)]
    for (const use of [
      () => Nest.create({ owl: nest.owl }),
      () => nest.owl.set(nest.owl),
      () => Nest.where({ owl: nest.owl }),
    ])
      expect(await messageOf(use)).toBe(
        'Nest.owl takes an Owl, but got Nest.owl, which is not awaited. Put await before it.',
      )
    expect(await messageOf(() => owl.nests.push(owl.nests))).toMatch(/got Owl.nests, which is not awaited. Put await/)
  })

  it('says that a save has committed when its afterCommit hook fails', async () => {
    const db = await roost(env)
    const Nest = define(db, 'Nest', ['id'], { tell: afterCommit() })
    Nest.prototype.tell = () => db.query('select * from nowhere')
    for (const save of [() => Nest.create(), () => db.transaction(() => Nest.create())])
      await refuses(save, 'StatementInvalid', /^The transaction has committed(?!.*has committed).*nowhere/s)
    expect(await Nest.count()).toBe(3)
  })
})
