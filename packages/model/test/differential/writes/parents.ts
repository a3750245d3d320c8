// Which rows point at which, and so what each counter must hold and which rows a write must touch.

/**
 * Each `belongsTo`, and each end of the join table. `inverse` is the parent's association, and names its counter. `type`
 * is what a polymorphic one stores, and `member` is the table and column of a join row's other end.
 */
export const REFERENCES = [
  { table: 'players', name: 'club', key: 'club_id', parent: 'clubs', inverse: 'players' },
  { table: 'players', name: 'side', key: 'club_id', parent: 'clubs', inverse: 'captains', isOfSubclass: true },
  { table: 'badges', name: 'club', key: 'club_id', parent: 'clubs', inverse: 'badge' },
  { table: 'seats', name: 'club', key: 'club_id', parent: 'clubs', inverse: 'seats' },
  { table: 'seats', name: 'tag', key: 'tag_id', parent: 'tags', inverse: 'seats' },
  { table: 'clubs', name: 'parent', key: 'parent_id', parent: 'clubs', inverse: 'children' },
  { table: 'notes', name: 'subject', key: 'subject_id', parent: 'clubs', inverse: 'notes', type: 'Club' },
  { table: 'notes', name: 'subject', key: 'subject_id', parent: 'tags', inverse: 'notes', type: 'Tag' },
  { table: 'clubs_tags', name: 'tags', key: 'club_id', parent: 'clubs', inverse: 'tags', member: ['tags', 'tag_id'] },
  { table: 'clubs_tags', name: 'clubs', key: 'tag_id', parent: 'tags', inverse: 'clubs', member: ['clubs', 'club_id'] },
]

export const countersOf = (options, parent) =>
  REFERENCES.filter((each) => each.parent === parent && options[each.table].counts.includes(each.name)).map((each) => ({
    ...each,
    property: `${each.inverse}Count`,
    column: `${each.inverse}_count`,
  }))

export const isCounter = (column) => column.endsWith('_count')

/** The key of a row's parent, or null. */
export const parentKeyOf = ({ key, type, isOfSubclass }, row) =>
  (type && row.subject_type !== type) || (isOfSubclass && !row.type) ? null : row[key]

export function countOf(reference, rows, id) {
  const [members, key] = reference.member ?? []
  const isLive = (row) => Boolean(row) && !row.deleted_at
  return rows[reference.table].filter(
    (row) =>
      parentKeyOf(reference, row) === id && isLive(members ? rows[members].find(({ id }) => id === row[key]) : row),
  ).length
}

/** The rows, as `table id`, that writing each `[table, row]` touches. `versionsOf` gives a parent's rows to go on from. */
export function touchedBy(options, written, versionsOf) {
  const [touched, queue] = [new Set(), [...written]]
  for (const [table, row] of queue) {
    for (const reference of REFERENCES.filter((each) => each.table === table)) {
      const { name, parent } = reference
      const id = options[table].touches.includes(name) ? parentKeyOf(reference, row) : null
      if (id === null || touched.has(`${parent} ${id}`)) continue
      touched.add(`${parent} ${id}`)
      queue.push(...versionsOf(parent, id).map((each) => [parent, each]))
    }
  }
  return touched
}
