// Writes that start from a relation, and that move rows between parents, classes and states.
import { sql } from 'joinery'
import { expect } from 'vitest'
import {
  anyParent,
  asSet,
  COLLECTIONS,
  clubFor,
  creating,
  expectMembers,
  expectStored,
  idOf,
  someRows,
} from './expectations.ts'
import { ASSOCIATIONS, subclassName } from './models.ts'
import { countersOf, REFERENCES } from './parents.ts'
import { clubOf, isOwn, membersOf, rowOf } from './rows.ts'

/** The rows, as `table id`, that come back with the given ones: the dependents that have their owner's deletion time. */
function restoredWith({ rows, options, tenant }, table, ids) {
  const restored = new Set(ids.map((id) => `${table} ${id}`))
  for (const each of restored) {
    const [name, id] = each.split(' ')
    if (name !== 'clubs') continue
    const club = rowOf(rows, 'clubs', Number(id))
    for (const child of ['players', 'badges', 'seats', 'notes', 'clubs']) {
      if (!['destroy', 'deleteAll'].includes(options[child].dependent)) continue
      for (const row of rows[child])
        if (clubOf(row) === club.id && row.deleted_at === club.deleted_at && isOwn(row, tenant))
          restored.add(`${child} ${row.id}`)
    }
  }
  return restored
}

const deletedIn = (rows) =>
  Object.keys(rows).flatMap((table) => rows[table].filter((row) => row.deleted_at).map(({ id }) => `${table} ${id}`))

export const RELATION_ROUTES = {
  restore(step) {
    const table = step.options.clubs.soft && step.random.chance(0.5) ? 'clubs' : step.tableWith('soft')
    if (!table) return
    const among = [...step.rows[table].filter((row) => row.deleted_at), ...step.rows[table].slice(0, 1)]
    const [relation, ids] = someRows(step, table, {
      among,
      isVisible: (row) => row.deleted_at && isOwn(row, step.tenant),
    })
    return {
      table,
      run: async () => asSet((await relation.restore()).map(idOf)),
      check(rows, result) {
        expect(result).toEqual(asSet(ids))
        const restored = restoredWith(step, table, ids)
        expect(deletedIn(rows), 'deleted rows').toEqual(deletedIn(step.rows).filter((row) => !restored.has(row)))
      },
    }
  },

  recount(step) {
    const counter = step.random.pick(['clubs', 'tags'].flatMap((table) => countersOf(step.options, table)))
    if (!counter) return
    const { parent, column, inverse } = counter
    const [relation, ids] = someRows(step, parent, { among: step.rows[parent].filter((row) => row[column] !== null) })
    const wrong = step.few(ids)
    return {
      table: `${parent}.${column}`,
      isBulk: true,
      async run() {
        await step.db.query(`update ${parent} set ${column} = nullif(${column} + 2, 3) where id in (${[0, ...wrong]})`)
        return relation.recount(inverse)
      },
      check: (_, result) => expect(result).toBe(wrong.length),
    }
  },

  'updateAll of what is counted'(step) {
    const { random, options } = step
    const table = step.table()
    const { inheritance, soft, ordered } = options[table]
    const [relation, ids] = someRows(step, table)
    const values = {
      ...(table !== 'tags' && { ...anyParent(step, table), ...(ordered && { position: null }) }),
      ...(inheritance && random.chance(0.5) && { type: random.pick([null, subclassName(table)]) }),
      ...(soft && random.chance(0.3) && { deletedAt: new Date('2021-01-01T00:00:00Z') }),
    }
    if (Object.keys(values).length === 0) return
    // The database works this key out, so Joinery cannot know the new parent beforehand.
    const computed = random.chance(0.3) && Object.entries(values).find(([name, id]) => name.endsWith('Id') && id)
    step.notes.push(JSON.stringify({ values, computed }))
    const { key } = REFERENCES.find((each) => each.table === table) ?? {}
    const inSql = computed && { [computed[0]]: sql`coalesce(${sql.id(key)}, 0) * 0 + ${sql.lit(computed[1])}` }
    return {
      table,
      isBulk: true,
      keepsTimes: true,
      changesType: 'type' in values,
      mayTouch: [table, ids],
      run: () => relation.updateAll({ ...values, ...inSql }),
      check(rows, count) {
        expect(count).toBe(ids.length)
        for (const id of ids) expectStored(step, rows, table, id, values)
      },
    }
  },

  'create from a relation'(step) {
    const table = step.table('seats')
    const Class = step.model(table)
    const { name, ...conditions } = { ...step.values(table), ...(table !== 'tags' && anyParent(step, table)) }
    const way = step.random.pick(['create', 'build', 'findOrCreateBy'])
    // A name that is taken might be found.
    if (way === 'findOrCreateBy' && step.mayFailWith.has('RecordNotUnique')) return
    const expected = { name, ...conditions, ...(Class !== step.models[table] && { type: subclassName(table) }) }
    const call = () =>
      way === 'build' ? Class.where(conditions).build({ name }).save() : Class.where(conditions)[way]({ name })
    return { table: `${table} by ${way}`, ...creating(step, table, [expected], call) }
  },

  async 'create from a narrowed collection'(step) {
    const name = step.random.pick(COLLECTIONS)
    const club = await clubFor(step, name)
    if (!club) return
    const { target } = ASSOCIATIONS[name]
    const values = step.newValues(target, true)
    const { name: given, ...conditions } = values
    const way = step.random.pick(['create', 'findOrCreateBy'])
    const made = creating(step, target, [values], () => club[name].where(conditions)[way]({ name: given }))
    const old = membersOf(step.rows, name, club.id, step.tenant)
    return {
      ...made,
      table: `${name} by ${way}`,
      isEdit: true,
      check(rows, ids) {
        made.check(rows)
        expectMembers(step, rows, name, club, [...old, ...ids])
      },
    }
  },
}
