// What each association holds, and what each edit does, worked out on arrays. A world is the rows of each table, the
// models' `options`, and the `tenant` that is asking.

export const isCollection = ({ kind }) => kind === 'hasMany' || kind === 'hasAndBelongsToMany'
export const idsOf = (items) => items.map(({ row }) => row.id)

const TESTS = { '=': (a, b) => a === b, '>=': (a, b) => a >= b, not: (a, b) => a !== b, sql: (a, b) => a !== b }

// An item is a member's row, the link that it came by, the ids of all links on its way, and what it is sorted by: its own
// order, then that of its path.
function compare(a, b) {
  const [left, right] = [a, b].map(({ row, link, order, ties }) => [...order, ...ties, row.id, link?.id ?? 0])
  return left.map((value, at) => value - right[at]).find((difference) => difference !== 0) ?? 0
}

export function narrowed(items, { test, duty, order, limit, offset = 0, distinct } = {}) {
  let kept = items
    .filter(
      ({ row, link }) => (!test || TESTS[test.is](row.n, test.value)) && (duty === undefined || link.duty === duty),
    )
    .map((item) => (order ? { ...item, order: [...item.order, order.descending ? -item.row.n : item.row.n] } : item))
    .sort(compare)
  if (distinct) kept = kept.filter(({ row }, at) => kept.findIndex((item) => item.row === row) === at)
  return kept.slice(offset, offset + (limit ?? Infinity))
}

const isSorted = ({ scope, position, through, source }) =>
  Boolean(scope?.order || position || (through && (isSorted(through) || isSorted(source))))
export const isDistinct = ({ scope, repeats, source = repeats }) =>
  Boolean(scope?.distinct || (source && isDistinct(source)))

/** The rows of a table that its model does not hide. */
export const shown = ({ options, tenant, ...tables }, table) =>
  tables[table].filter(
    (row) =>
      !(options.soft.includes(table) && row.gone) && !(options.tenants && table === 'hands' && row.tenant !== tenant),
  )

/** The rows that can be members of an association. */
export const candidates = (world, { target, officersOnly }) =>
  shown(world, target).filter((row) => !officersOnly || row.type)

/** A walk of the graph. The test of the association's own scope holds at each step. */
function reached(world, { repeats, scope }, owner) {
  const step = (from) => narrowed(members(world, repeats, from), { test: scope?.test }).map(({ row }) => row)
  const found = new Set(step(owner))
  for (const row of found) for (const next of step(row)) found.add(next)
  return [...found]
}

function linked(world, association, owner) {
  const { kind, column, memberColumn, through, source, position, repeats } = association
  const item = (row, link) => ({
    row,
    link,
    order: [],
    ties: position ? [link.place] : [],
    trail: memberColumn ? [link.id] : [],
  })
  const withId = (id) => candidates(world, association).filter((row) => row.id === id)
  if (repeats) return reached(world, association, owner).map((row) => item(row))
  if (through) {
    return members(world, through, owner).flatMap((link) =>
      members(world, source, link.row).map((member) => ({
        ...member,
        link: link.row,
        trail: [link.row.id, ...link.trail, ...member.trail],
        ...(isSorted(through) && {
          order: [],
          ties: [...link.order, ...link.ties, link.row.id, ...link.trail, ...member.order, ...member.ties],
        }),
      })),
    )
  }
  if (kind === 'belongsTo') return withId(owner[column]).map((row) => item(row))
  if (!memberColumn)
    return candidates(world, association)
      .filter((row) => row[column] === owner.id)
      .map((row) => item(row, row))
  const links = world.musters.filter((link) => link[column] === owner.id)
  return links.flatMap((link) => withId(link[memberColumn]).map((row) => item(row, link)))
}

export function members(world, association, owner) {
  const items = narrowed(linked(world, association, owner), association.scope)
  return isCollection(association) ? items : items.slice(0, 1)
}

/** What awaiting the association gives, with a query of its own on top. */
export const read = (world, association, owner, query = {}) =>
  narrowed(members(world, association, owner), { ...query, distinct: query.distinct || isDistinct(association) })

export const isEditable = ({ kind, through, source, isReadOnly }) =>
  through
    ? !through.through &&
      ['hasMany', 'hasOne'].includes(through.kind) &&
      source.kind === 'belongsTo' &&
      through.target === 'berths' &&
      through.column !== source.column
    : kind !== 'belongsTo' && !isReadOnly

const linkTable = ({ through, memberColumn, target }) => (through ? through.target : memberColumn ? 'musters' : target)

/** The rows of a ship's list, in order, where that table's links are one. */
const listOf = (world, table, ship) =>
  world.options.ordered.includes(table)
    ? world[table].filter((row) => row.ship_id === ship).sort((a, b) => a.place - b.place)
    : undefined

function append(world, table, row) {
  const others = listOf(world, table, row.ship_id)?.filter((each) => each !== row)
  if (others) row.place = (others.at(-1)?.place ?? -1) + 1
}

/** Removes the links through which the members that `isNamed` picks are read. */
function unlink(world, association, owner, isNamed) {
  const { scope, column, through, memberColumn, target, dependent, position, officersOnly } = association
  const { tenants, soft, ordered } = world.options
  const named = read(world, association, owner).filter(({ row }) => isNamed(row.id))
  // A distinct member stands for all of its links.
  const all = narrowed(linked(world, association, owner), { test: scope?.test, duty: scope?.duty })
  const links = (isDistinct(association) ? all.filter(({ row }) => idsOf(named).includes(row.id)) : named).map(
    ({ link }) => link,
  )
  // Where nothing can be hidden nothing is read, so a link to a row that is gone goes too.
  const hides =
    scope ||
    position ||
    officersOnly ||
    ordered.includes('musters') ||
    soft.includes(target) ||
    (tenants && target === 'hands')
  if (memberColumn && !hides)
    links.push(...world.musters.filter((row) => row[column] === owner.id && isNamed(row[memberColumn])))
  const table = linkTable(association)
  if (through && soft.includes(table)) for (const row of links) row.gone = 1
  else if (through || memberColumn || dependent) world[table] = world[table].filter((row) => !links.includes(row))
  else for (const row of links) row[column] = null
}

/** An association without its limit, offset and order. */
const withoutLimit = (association) => ({ ...association, kind: 'hasMany', scope: { test: association.scope?.test } })

function link(world, association, owner, ids, once) {
  const { through, source, column, memberColumn, target } = association
  const table = linkTable(association)
  if (!through && !memberColumn) {
    for (const row of ids.map((id) => world[target].find((each) => each.id === id))) {
      if (row[column] === owner.id) continue
      row[column] = owner.id
      if (column === 'ship_id') append(world, table, row)
    }
    return
  }
  const [own, other] = through ? [through.column, source.column] : [column, memberColumn]
  const test = through?.scope?.test
  // For a collection, a link beyond the limit of `through` counts as there.
  const unlimited = through && withoutLimit(through)
  const missing = () => {
    const present = through
      ? members(world, isCollection(association) ? unlimited : through, owner).map(({ row }) => row)
      : world[table].filter((row) => row[own] === owner.id)
    return [...new Set(ids)].filter((id) => !present.some((row) => row[other] === id))
  }
  if (once && through && world.options.soft.includes(table)) {
    const all = members({ ...world, options: { ...world.options, soft: [] } }, unlimited, owner).map(({ row }) => row)
    for (const id of missing())
      Object.assign(
        all
          .filter((row) => row[other] === id)
          .sort((a, b) => a.id - b.id)
          .at(-1) ?? {},
        { gone: null },
      )
  }
  const data = through ? { n: test?.is === '=' ? test.value : 0, gone: null } : { duty: 0, mentor_id: null }
  for (const id of once ? missing() : ids) {
    world[table].push({ id: Infinity, ...data, place: null, [own]: owner.id, [other]: id })
    append(world, table, world[table].at(-1))
  }
}

const ownList = (world, association, owner) =>
  association.owner === 'ships' ? listOf(world, linkTable(association), owner.id) : undefined
export const canMove = (world, association) => ownList(world, association, {}) !== undefined

function renumber(rows) {
  for (const [at, row] of rows.entries()) row.place = at
}

export const EDITS = {
  push: (world, association, owner, ids) => link(world, association, owner, ids, false),
  add: (world, association, owner, ids) => link(world, association, owner, ids, true),
  delete: (world, association, owner, ids) => unlink(world, association, owner, (id) => ids.includes(id)),
  clear: (world, association, owner) => unlink(world, association, owner, () => true),
  replace(world, association, owner, ids) {
    unlink(world, association, owner, (id) => !ids.includes(id))
    link(world, association, owner, ids, true)
    // The given members take, in the given order, the places that they have between them.
    const list = ownList(world, association, owner) ?? []
    // A link that `through` does not show stays where it is.
    const { through, memberColumn } = association
    const usable = through ? members(world, withoutLimit(through), owner).map(({ row }) => row) : list
    const turn = (row) => (usable.includes(row) ? ids.indexOf(through || memberColumn ? row.hand_id : row.id) : -1)
    const given = list.filter((row) => turn(row) >= 0).sort((a, b) => turn(a) - turn(b))
    renumber(list.map((row) => (turn(row) >= 0 ? given.shift() : row)))
  },
}

export function move(world, association, owner, id, index) {
  const list = ownList(world, association, owner)
  const items = members(world, association, owner)
  const visible = list.filter((row) => items.some(({ link }) => link === row))
  const moved = visible.find((row) => items.some((item) => item.link === row && item.row.id === id))
  const goal = list.indexOf(visible[Math.min(index, visible.length - 1)])
  renumber(list.filter((row) => row !== moved).toSpliced(goal, 0, moved))
}

/** Sets each counter to its count. No scope narrows that, and a join row counts while its other end is live. */
export function recount(world) {
  const { counted, soft } = world.options
  const live = (table) => world[table].filter((row) => !(soft.includes(table) && row.gone))
  const ends = [
    ['ships', 'ship_id'],
    ['hands', 'hand_id'],
  ]
  for (const [at, [parent, column]] of ends.entries()) {
    const [other, otherColumn] = ends[1 - at]
    const hasMember = (link) => live(other).some(({ id }) => id === link[otherColumn])
    for (const table of counted) {
      const rows = table === 'musters' ? world.musters.filter(hasMember) : live(table)
      for (const row of world[parent].filter((each) => `${table}_count` in each))
        row[`${table}_count`] = rows.filter((each) => each[column] === row.id).length
    }
  }
  return world
}
