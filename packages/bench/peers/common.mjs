/** The untimed part of an adapter whose library takes plain ids and puts preloaded members in a property. */
export const byIds = {
  people: (ids) => ids,
  buildings: (ids) => ids,
  preloaded: (person, association) => person[association],
}

export const links = (person_id, ids) => ids.map((building_id) => ({ person_id, building_id }))

/** A filter's tests as `{ column: condition }`, given a function for each operator. */
export function conditionsOf(tests, operators) {
  const conditions = {}
  for (const { column, operator, values } of tests) conditions[column] = operators[operator](values)
  return conditions
}

/** A filter's order as `{ column: 'ASC' }`. */
export function sortsOf(order) {
  const sorts = {}
  for (const { column, direction } of order) sorts[column] = direction === 'asc' ? 'ASC' : 'DESC'
  return sorts
}
