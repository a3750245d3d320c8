// A condition that comes after a limit must hold inside IN too. MySQL drops it there, on a plan that it picks for few rows.
import { eachDatabase } from '@joinery/testkit'
import { gt, hasAndBelongsToMany, hasMany, sql } from 'joinery'
import { expect, it } from 'vitest'
import { define, withTables } from './support.ts'

eachDatabase((env) => {
  async function fleet() {
    const db = await withTables(
      env,
      `create table ships ($id, name text);
      create table hands ($id, ship_id bigint, n integer);
      create table hands_ships ($id, ship_id bigint, hand_id bigint);
      insert into ships (name) values ('a'), ('b');
      insert into hands (ship_id, n) values (1, 1), (2, 0), (2, 0), (2, 1);
      insert into hands_ships (ship_id, hand_id) values (1, 1), (1, 2), (1, 4)`,
      'create view first_hands as select * from hands order by id limit 3',
    )
    const firstTwo = (q) => q.order('id').limit(2)
    const Ship = define(db, 'Ship', ['id', 'name'], {
      hands: hasMany({ scope: firstTwo }),
      firstHands: hasMany(),
      crew: hasAndBelongsToMany({ className: 'Hand', scope: firstTwo }),
    })
    const Hand = define(db, 'Hand', ['id', 'shipId', 'n'])
    const FirstHand = define(db, 'FirstHand', ['id', 'shipId', 'n'])
    return { Ship, Hand, FirstHand, ship: await Ship.find(1) }
  }

  const positive = (q) => q.where({ n: gt(0) })

  it.each([
    ['whereHas on an association with a limit', ({ Ship }) => Ship.whereHas('hands', positive)],
    ['whereHas on a view with a limit', ({ Ship }) => Ship.whereHas('firstHands', positive)],
    ['a subquery of limited members', ({ Ship, ship }) => Ship.where({ id: positive(ship.crew).select('shipId') })],
    ['a subquery of a view', ({ Ship, FirstHand }) => Ship.where({ id: positive(FirstHand).select('shipId') })],
  ])('keeps the condition of %s, under an OR', async (_, relationOf) => {
    const models = await fleet()
    const ships = models.Ship.where({ name: 'none' }).or(relationOf(models))
    expect(await ships.ids()).toEqual([1])
    expect([await ships.where({ id: 1 }).count(), await ships.where({ id: 2 }).count()]).toEqual([1, 0])
  })

  it('updates only the limited members that pass a condition', async () => {
    const { Hand, ship } = await fleet()
    expect(await ship.crew.where(sql`hands.n <> 0`).updateAll({ n: 7 })).toBe(1)
    expect(await Hand.order('id').pluck('n')).toEqual([7, 0, 0, 1])
  })
})
