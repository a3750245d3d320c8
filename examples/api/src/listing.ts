import type { Context } from 'hono'
import type { ColumnName, Direction, Model, Selection } from 'joinery'
import { badRequest, numberOf } from './request.js'

export interface Page<Row> {
  data: Row[]
  page: number
  per: number
  total: number
}

/** Applies `?sort=-age,name&page=2&per=20`. Joinery settles ties by id, so that no row shows on two pages. */
export async function pageOf<T extends Model, Row>(
  c: Context,
  rows: Selection<T, Row>,
  sortable: readonly ColumnName<T>[],
): Promise<Page<Row>> {
  const page = numberOf(c, 'page', 1) ?? 1
  const per = numberOf(c, 'per', 1, 100) ?? 20
  const order: { [K in ColumnName<T>]?: Direction } = {}
  for (const term of (c.req.query('sort') || 'id').split(',')) {
    const column = sortable.find((name) => term === name || term === `-${name}`)
    if (!column)
      throw badRequest(`Cannot sort by "${term}". Use ${sortable.join(', ')}, with "-" before it to descend.`)
    order[column] = term === column ? 'asc' : 'desc'
  }
  const { items, total } = await rows.order(order).paginate({ size: per, page })
  return { data: items, page, per, total }
}
