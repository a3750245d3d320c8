import type { Query } from '../query/query.ts'
import { count } from '../reading/calculations.ts'
import { readAny, readRecords } from '../reading/records.ts'
import { readExists } from '../reading/values.ts'
import type { Id, SqlCondition } from '../types/models.ts'
import type { CursorOptions, CursorPage, NumberedPage, PageOptions, SELECTS, ValueConditions } from '../types/values.ts'
import { attemptQuery, inDatabaseOfQuery, iterate, withCurrentRun } from './in-database.ts'
import { Narrowing } from './narrowing.ts'
import { paginate } from './select-arguments.ts'
import { filteredBy, findByOrFail, findIn, firstIn, lastIn, sqlOf } from './terminals.ts'

/**
 * A query for plain objects, made by `select` or `omit`. It reads them in one statement, however deep they are.
 *
 *     await Person.select('name', (p) => ({ homes: p.properties.pluck('name') })).order('name')
 */
export class Selection<T, out Row>
  extends Narrowing<T, Selection<T, Row>>
  implements PromiseLike<Row[]>, AsyncIterable<Row>
{
  declare readonly [SELECTS]: Row

  toArray(): Promise<Row[]> {
    return attemptQuery(this, (query) => readRecords(query))
  }

  // biome-ignore lint/suspicious/noThenProperty: awaiting a selection is how it is read
  then<A = Row[], B = never>(
    onRead?: ((rows: Row[]) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    return this.toArray().then(onRead, onError)
  }

  [Symbol.asyncIterator](): AsyncIterator<Row> {
    return iterate(this.query) as AsyncIterator<Row>
  }

  /** The row with this primary key, or `RecordNotFound`. */
  find(id: Id | readonly Id[]): Promise<Row> {
    return attemptQuery(this, (query) => findIn(query, id))
  }

  findBy(conditions: ValueConditions<T> | SqlCondition): Promise<Row | null> {
    return attemptQuery(this, (query) => readAny(filteredBy(query, conditions, 'findBy')))
  }

  findByOrFail(conditions: ValueConditions<T> | SqlCondition): Promise<Row> {
    return attemptQuery(this, (query) => findByOrFail(query, conditions))
  }

  first(): Promise<Row | null>
  first(count: number): Promise<Row[]>
  first(count?: number): Promise<unknown> {
    return attemptQuery(this, (query) => firstIn(query, count))
  }

  last(): Promise<Row | null>
  last(count: number): Promise<Row[]>
  last(count?: number): Promise<unknown> {
    return attemptQuery(this, (query) => lastIn(query, count))
  }

  /** One page by its number, and how many rows there are in all. */
  paginate(options: PageOptions): Promise<NumberedPage<Row>>
  /** The page after a cursor, and the cursor of the next. */
  paginate(options: CursorOptions): Promise<CursorPage<Row>>
  paginate(options: unknown): Promise<unknown> {
    return attemptQuery(this, (query) => paginate(query, options))
  }

  count(): Promise<number> {
    return attemptQuery(this, (query) => count(query))
  }

  exists(): Promise<boolean> {
    return attemptQuery(this, (query) => readExists(query))
  }

  toSql(): { sql: string; parameters: unknown[] } {
    return inDatabaseOfQuery(this.query, sqlOf)
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Selection<${this.query.model.name}> (await it to read the rows)`
  }

  /** @internal */
  protected override with(query: Query): Selection<T, Row> {
    return new Selection(withCurrentRun(query), this.makers)
  }
}
