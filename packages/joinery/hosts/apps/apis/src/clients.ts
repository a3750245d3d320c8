// Real clients call real servers through a `fetch` that needs no socket. src/trpc.ts and src/hono.ts come from the manual.
import assert from 'node:assert/strict'
import { createTRPCClient, httpBatchLink, httpBatchStreamLink } from '@trpc/client'
import { type AnyTRPCRouter, initTRPC } from '@trpc/server'
import { fetchRequestHandler } from '@trpc/server/adapters/fetch'
import { hc } from 'hono/client'
import {
  belongsTo,
  type Collection,
  column,
  defineType,
  type Hidden,
  hasMany,
  Model,
  model,
  type Reference,
  Schema,
  toPlain,
} from 'joinery'
import { Building, db, Person } from './db.js'
import { app } from './hono.js'
import { router } from './trpc.js'

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false

/** `received(x).is<T>(y)` compiles only if `x` is exactly a `T`, and passes only if it equals `y`. */
const received = <A>(actual: A) => ({
  is: <B>(expected: B, ..._mismatch: Same<A, B> extends true ? [] : [never]) => assert.deepEqual(actual, expected),
})

class Money {
  #cents: number

  constructor(cents: number) {
    this.#cents = cents
  }

  toJSON() {
    return { cents: this.#cents }
  }
}

const money = defineType({ read: (cents: number) => new Money(cents), write: (price) => price.toJSON().cents })

@model({ name: 'Account', inheritance: 'type' })
class Account extends Model {
  @column() id!: number
  @column() type!: string | null
  @column() openedAt!: Date
  @column({ type: 'bigint' }) views!: bigint
  @column({ type: money }) balance!: Money
  @column({ hidden: true }) pin!: Hidden<string>
  @belongsTo() account!: Reference<Account>
  @hasMany() accounts!: Collection<Account>
}

@model({ name: 'Loan' })
class Loan extends Account {
  @column() months!: number | null
  // A private field takes another way of hiding the associations.
  #reads = 0

  read(): number {
    return ++this.#reads
  }
}

await new Schema(db).createTable('accounts', (t) =>
  t.string('type', 'pin').datetime('opened_at').bigint('views').integer('balance', 'months').references('account'),
)
const values = { openedAt: new Date(0), views: 2n ** 60n, balance: new Money(5), pin: 'secret' }
await Loan.create({ ...values, months: 6, account: await Account.create(values) })
await Person.create({ name: 'Nate', properties: [Building.build({ name: 'Home' })] })

type Sent = { id: number; type: string | null; openedAt: string; views: string; balance: { cents: number } }
type With<More> = { [K in keyof (Sent & More)]: (Sent & More)[K] }
type SentLoan = With<{ months: number | null }>
type SentTree = With<{ accounts: Sent[] }>
type Named = { id: number; name: string }
type Owner = { id: number; name: string; properties: Named[] }

const account = {
  id: 1,
  type: null,
  openedAt: '1970-01-01T00:00:00.000Z',
  views: '1152921504606846976',
  balance: { cents: 5 },
}
const loan = { ...account, id: 2, type: 'Loan', months: 6 }
const nate = { id: 1, name: 'Nate' }
const owners = [{ ...nate, properties: [{ id: 1, name: 'Home' }] }]

const inside = async () => ({ first: await Account.first(), all: await Account.preload('accounts').order('id') })
const tree = async () => toPlain(await Account.preload('accounts').find(1))

const t = initTRPC.create()
const accounts = t.router({
  account: t.procedure.query(() => Account.preload('accounts').find(1)),
  loan: t.procedure.mutation(() => Loan.find(2)),
  inside: t.procedure.query(inside),
  tree: t.procedure.query(tree),
})

const to = (served: AnyTRPCRouter) => ({
  url: 'http://localhost/trpc',
  fetch: (url: unknown, init: unknown) =>
    fetchRequestHandler({ endpoint: '/trpc', req: new Request(url as string, init as RequestInit), router: served }),
})

for (const link of [httpBatchLink, httpBatchStreamLink]) {
  const client = createTRPCClient<typeof accounts>({ links: [link(to(accounts))] })
  received(await client.account.query()).is<Sent>(account)
  received(await client.loan.mutate()).is<SentLoan>(loan)
  received(await client.inside.query()).is<{ first: Sent | null; all: Sent[] }>({
    first: account,
    all: [account, loan],
  })
  received(await client.tree.query()).is<SentTree>({ ...account, accounts: [loan] })
}
const trpc = createTRPCClient<typeof router>({ links: [httpBatchLink(to(router))] })
received(await trpc.people.query()).is<{ items: Named[]; next: string | null }>({ items: [nate], next: null })
received(await trpc.owners.query()).is<Owner[]>(owners)

const routes = app
  .get('/loan', async (c) => c.json(await Loan.find(2)))
  .get('/inside', async (c) => c.json(await inside()))
  .get('/tree', async (c) => c.json(await tree()))
const hono = hc<typeof routes>('http://localhost', { fetch: routes.request })
received(await (await hono.people[':id'].$get({ param: { id: '1' } })).json()).is<Named>(nate)
received(await (await hono.owners.$get()).json()).is<Owner[]>(owners)
received(await (await hono.loan.$get()).json()).is<SentLoan>(loan)
received(await (await hono.inside.$get()).json()).is<{ first: Sent | null; all: Sent[] }>({
  first: account,
  all: [account, loan],
})
received(await (await hono.tree.$get()).json()).is<SentTree>({ ...account, accounts: [loan] })

// @ts-expect-error: the check of types can fail
received({ id: 1 }).is<{ id: number | null }>({ id: 1 })

await db.close()
console.log('All arrived.')
