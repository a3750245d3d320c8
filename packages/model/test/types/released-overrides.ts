// biome-ignore-all lint/complexity/noThisInStatic: an override calls `super`

// A program may override any static or record method with the signature that it had in a release, and must go on
// compiling. Each class here is one release: add a class for a new one, and never change those that are here.
import type { Database, TransactionOptions } from '@joinery/database'
import { Model, type Relation, type Selection } from '../../src/public.ts'
import type { SqlQuery } from '../../src/reading/raw-sql.ts'
import type {
  AssociationName,
  Attributes,
  Average,
  Changes,
  Changing,
  ColumnName,
  ColumnValues,
  Conditions,
  Errors,
  Id,
  IdOf,
  MemberTypes,
  Ordering,
  Plucked,
  Preloaded,
  PreloadedAs,
  RecordJson,
  ShownName,
  SomeColumns,
  SortDirection,
  SqlCondition,
  Sum,
  Updates,
  ValueOf,
} from '../../src/types/models.ts'
import type {
  Chosen,
  Computing,
  CursorOptions,
  CursorPage,
  NumberedPage,
  Of,
  PageOptions,
  Refine,
  RowOf,
  Selectable,
  ValueConditions,
  Values,
  ValueTest,
} from '../../src/types/values.ts'

type Class<T> = { prototype: T }
type Start<T extends Model> = Relation<T, NoInfer<T>>
type By<T> = ColumnName<T> | AssociationName<T>

/** The release of format version 1, commit 4004c9a. */
export declare class FormatOne extends Model {
  static override all<T extends Model>(this: Class<T>): Relation<T>
  static override where<T extends Model>(this: Class<T>, conditions: Conditions<T> | SqlCondition): Relation<T>
  static override whereNot<T extends Model>(this: Class<T>, conditions: Conditions<T> | SqlCondition): Relation<T>
  static override merge<T extends Model, Row>(this: Class<T>, other: Relation<T, Row>): Relation<T, T & Row>
  static override or<T extends Model>(this: Class<T>, other: Relation<T, unknown>): Relation<T>
  static override whereHas<T extends Model, K extends AssociationName<T>>(
    this: Class<T>,
    association: K,
    refine?: Refine<T, K>,
  ): Relation<T>
  static override whereMissing<T extends Model, K extends AssociationName<T>>(
    this: Class<T>,
    association: K,
    refine?: Refine<T, K>,
  ): Relation<T>
  static override order<T extends Model>(this: Class<T>, ...orderings: Ordering<T>[]): Relation<T>
  static override limit<T extends Model>(this: Class<T>, count: number | null): Relation<T>
  static override offset<T extends Model>(this: Class<T>, count: number | null): Relation<T>
  static override distinct<T extends Model>(this: Class<T>): Relation<T>
  static override lock<T extends Model>(this: Class<T>): Relation<T>
  static override preload<T extends Model, K extends AssociationName<T>, Member>(
    this: Class<T>,
    association: K,
    refine: Refine<T, K, Member>,
  ): Relation<T, T & PreloadedAs<T, K, Member>>
  static override preload<T extends Model, K extends AssociationName<T>>(
    this: Class<T>,
    ...associations: K[]
  ): Relation<T, T & Preloaded<T, K>>
  static override first<T extends Model>(this: Class<T>): Promise<T | null>
  static override first<T extends Model>(this: Class<T>, count: number): Promise<T[]>
  static override last<T extends Model>(this: Class<T>): Promise<T | null>
  static override last<T extends Model>(this: Class<T>, count: number): Promise<T[]>
  static override toArray<T extends Model>(this: Class<T>): Promise<T[]>
  static override find<T extends Model>(this: Class<T>, id: Id | readonly Id[]): Promise<T>
  static override findBy<T extends Model>(this: Class<T>, conditions: Conditions<T> | SqlCondition): Promise<T | null>
  static override pluck<T extends Model, const Names extends SomeColumns<T>>(
    this: Class<T>,
    ...columns: Names
  ): Promise<Plucked<T, Names>[]>
  static override pick<T extends Model, const Names extends SomeColumns<T>>(
    this: Class<T>,
    ...columns: Names
  ): Promise<Plucked<T, Names> | null>
  static override ids<T extends Model>(this: Class<T>): Promise<IdOf<T>[]>
  static override count<T extends Model>(this: Class<T>, column?: ColumnName<T>): Promise<number>
  static override countBy<T extends Model, K extends ColumnName<T>>(
    this: Class<T>,
    column: K,
  ): Promise<Map<ValueOf<T, K>, number>>
  static override sum<T extends Model, K extends ColumnName<T>>(this: Class<T>, column: K): Promise<Sum<ValueOf<T, K>>>
  static override average<T extends Model, K extends ColumnName<T>>(
    this: Class<T>,
    column: K,
  ): Promise<Average<ValueOf<T, K>>>
  static override minimum<T extends Model, K extends ColumnName<T>>(
    this: Class<T>,
    column: K,
  ): Promise<ValueOf<T, K> | null>
  static override maximum<T extends Model, K extends ColumnName<T>>(
    this: Class<T>,
    column: K,
  ): Promise<ValueOf<T, K> | null>
  static override exists<T extends Model>(
    this: Class<T>,
    ...which: [] | [idOrConditions: Id | readonly Id[] | Conditions<T> | SqlCondition]
  ): Promise<boolean>
  static override updateAll<T extends Model>(this: Class<T>, values: Updates<T>): Promise<number>
  static override deleteAll<T extends Model>(this: Class<T>, ...none: never[]): Promise<number>
  static override destroyAll<T extends Model>(this: Class<T>, ...none: never[]): Promise<T[]>
  static override toSql<T extends Model>(this: Class<T>): ReturnType<Relation<T>['toSql']>
  static override toKysely<T extends Model>(this: Class<T>): ReturnType<Relation<T>['toKysely']>
  static override use(db: Database): void
  static override build<T extends Model>(this: Class<T>, attributes?: Attributes<T>): T
  static override create<T extends Model>(this: Class<T>, attributes?: Attributes<T>): Promise<T>
  static override findOrCreateBy<T extends Model>(this: Class<T>, attributes: Attributes<T>): Promise<T>
  static override insertAll<T extends Model>(this: Class<T>, rows: readonly ColumnValues<T>[]): Promise<number>
  static override upsertAll<T extends Model>(
    this: Class<T>,
    rows: readonly ColumnValues<T>[],
    options?: { uniqueBy?: ColumnName<T> | readonly ColumnName<T>[] },
  ): Promise<number>
  static override findBySql<T extends Model>(this: Class<T>, query: SqlQuery, ...extra: never[]): Promise<T[]>
  static override permit<T extends Model>(
    this: Class<T>,
    body: unknown,
    ...names: (ColumnName<T> | AssociationName<T>)[]
  ): Attributes<T>
  override get isNew(): boolean
  override get isDestroyed(): boolean
  override get errors(): Errors
  override get changes(): Changes<this>
  override assign<T>(this: MemberTypes<T> | Model, attributes: NoInfer<Attributes<T>>): this
  override save(): Promise<this>
  override update<T>(this: MemberTypes<T> | Model, attributes: NoInfer<Attributes<T>>): Promise<this>
  override destroy(): Promise<this>
  override reload(): Promise<this>
  override isValid(): Promise<boolean>
  override validate(): void | Promise<void>
  override toJSON<T = this>(): RecordJson<T>
  override toJSON(key: string): object
}

/** The release of format version 2, commit 1277294. */
export declare class FormatTwo extends Model {
  static override all<T extends Model>(this: Class<T>): Relation<T>
  static override where<T extends Model, V>(
    this: Class<T>,
    value: Computing<T, V>,
    test: NoInfer<ValueTest<V>>,
  ): Start<T>
  static override where<T extends Model>(this: Class<T>, conditions: ValueConditions<T>): Start<T>
  static override where<T extends Model>(this: Class<T>, conditions: Conditions<T> | SqlCondition): Start<T>
  static override whereNot<T extends Model, V>(
    this: Class<T>,
    value: Computing<T, V>,
    test: NoInfer<ValueTest<V>>,
  ): Start<T>
  static override whereNot<T extends Model>(this: Class<T>, conditions: ValueConditions<T>): Start<T>
  static override whereNot<T extends Model>(this: Class<T>, conditions: Conditions<T> | SqlCondition): Start<T>
  static override merge<T extends Model, Row>(this: Class<T>, other: Relation<T, Row>): Relation<T, T & Row>
  static override or<T extends Model>(this: Class<T>, other: Relation<T, unknown>): Relation<T>
  static override whereHas<T extends Model, K extends AssociationName<T>>(
    this: Class<T>,
    association: K,
    refine?: Refine<T, K>,
  ): Relation<T>
  static override whereMissing<T extends Model, K extends AssociationName<T>>(
    this: Class<T>,
    association: K,
    refine?: Refine<T, K>,
  ): Relation<T>
  static override order<T extends Model>(
    this: Class<T>,
    value: Computing<T, unknown>,
    direction?: SortDirection,
  ): Relation<T>
  static override order<T extends Model>(this: Class<T>, ...orderings: Ordering<T>[]): Relation<T>
  static override limit<T extends Model>(this: Class<T>, count: number | null): Relation<T>
  static override offset<T extends Model>(this: Class<T>, count: number | null): Relation<T>
  static override distinct<T extends Model>(this: Class<T>): Relation<T>
  static override lock<T extends Model>(this: Class<T>): Relation<T>
  static override preload<T extends Model, K extends AssociationName<T>, Member>(
    this: Class<T>,
    association: K,
    refine: Refine<T, K, Member>,
  ): Relation<T, T & PreloadedAs<T, K, Member>>
  static override preload<T extends Model, K extends AssociationName<T>>(
    this: Class<T>,
    ...associations: K[]
  ): Relation<T, T & Preloaded<T, K>>
  static override first<T extends Model>(this: Class<T>): Promise<T | null>
  static override first<T extends Model>(this: Class<T>, count: number): Promise<T[]>
  static override last<T extends Model>(this: Class<T>): Promise<T | null>
  static override last<T extends Model>(this: Class<T>, count: number): Promise<T[]>
  static override toArray<T extends Model>(this: Class<T>): Promise<T[]>
  static override find<T extends Model>(this: Class<T>, id: Id | readonly Id[]): Promise<T>
  static override findBy<T extends Model>(this: Class<T>, conditions: Conditions<T> | SqlCondition): Promise<T | null>
  static override pluck<T extends Model, const Names extends SomeColumns<T>>(
    this: Class<T>,
    ...columns: Names
  ): Promise<Plucked<T, Names>[]>
  static override pick<T extends Model, const Names extends SomeColumns<T>>(
    this: Class<T>,
    ...columns: Names
  ): Promise<Plucked<T, Names> | null>
  static override ids<T extends Model>(this: Class<T>): Promise<IdOf<T>[]>
  static override count<T extends Model>(this: Class<T>, column?: ColumnName<T>): Promise<number>
  static override countBy<T extends Model, K extends ColumnName<T>>(
    this: Class<T>,
    column: K,
  ): Promise<Map<ValueOf<T, K>, number>>
  static override sum<T extends Model, K extends ColumnName<T>>(this: Class<T>, column: K): Promise<Sum<ValueOf<T, K>>>
  static override average<T extends Model, K extends ColumnName<T>>(
    this: Class<T>,
    column: K,
  ): Promise<Average<ValueOf<T, K>>>
  static override minimum<T extends Model, K extends ColumnName<T>>(
    this: Class<T>,
    column: K,
  ): Promise<ValueOf<T, K> | null>
  static override maximum<T extends Model, K extends ColumnName<T>>(
    this: Class<T>,
    column: K,
  ): Promise<ValueOf<T, K> | null>
  static override exists<T extends Model>(
    this: Class<T>,
    ...which: [] | [idOrConditions: Id | readonly Id[] | Conditions<T> | SqlCondition]
  ): Promise<boolean>
  static override updateAll<T extends Model>(this: Class<T>, values: Updates<T>): Promise<number>
  static override deleteAll<T extends Model>(this: Class<T>, ...none: never[]): Promise<number>
  static override destroyAll<T extends Model>(this: Class<T>, ...none: never[]): Promise<T[]>
  static override toSql<T extends Model>(this: Class<T>): ReturnType<Relation<T>['toSql']>
  static override toKysely<T extends Model>(this: Class<T>): ReturnType<Relation<T>['toKysely']>
  static override select<T extends Model, K extends Selectable<T> = never, M extends Values = never>(
    this: Class<T>,
    ...args: [...K[], (row: RowOf<T>) => M]
  ): Selection<T, Chosen<T, K, M>>
  static override select<T extends Model, K extends Selectable<T>>(
    this: Class<T>,
    ...columns: K[]
  ): Selection<T, Chosen<T, K>>
  static override omit<T extends Model, K extends ColumnName<T> = never, M extends Values = never>(
    this: Class<T>,
    ...args: [...K[], (row: RowOf<T>) => M]
  ): Selection<T, Chosen<T, Exclude<ShownName<T>, K>, M>>
  static override omit<T extends Model, K extends ColumnName<T> = never>(
    this: Class<T>,
    ...columns: K[]
  ): Selection<T, Chosen<T, Exclude<ShownName<T>, K>>>
  static override paginate<T extends Model>(this: Class<T>, ...args: [options: PageOptions]): Promise<NumberedPage<T>>
  static override paginate<T extends Model>(this: Class<T>, ...args: [options: CursorOptions]): Promise<CursorPage<T>>
  static override and<T extends Model>(this: Class<T>, ...args: [relation: Of<NoInfer<T>>]): Relation<T>
  static override and<T extends Model>(this: Class<T>, ...relations: Of<NoInfer<T>>[]): Relation<T>
  static override findByOrFail<T extends Model>(this: Class<T>, ...args: [condition: SqlCondition]): Promise<T>
  static override findByOrFail<T extends Model>(this: Class<T>, ...args: [conditions: Conditions<T>]): Promise<T>
  static override unscoped<T extends Model>(this: Class<T>, ...args: []): Relation<T>
  static override unscoped<T extends Model>(this: Class<T>, ...args: [none?: never]): Relation<T>
  static override withDeleted<T extends Model>(this: Class<T>, ...args: []): Relation<T>
  static override withDeleted<T extends Model>(this: Class<T>, ...args: [none?: never]): Relation<T>
  static override createAll<T extends Model>(this: Class<T>, ...args: [rows: Attributes<T>[]]): Promise<T[]>
  static override createAll<T extends Model>(this: Class<T>, ...args: [rows: readonly Attributes<T>[]]): Promise<T[]>
  static override findOrCreateAll<T extends Model>(
    this: Class<T>,
    ...args: [rows: readonly Attributes<T>[]]
  ): Promise<T[]>
  static override findOrCreateAll<T extends Model>(
    this: Class<T>,
    ...args: [rows: readonly Attributes<T>[], options?: { by?: By<T> | readonly By<T>[] }]
  ): Promise<T[]>
  static override transaction<T extends Model, R>(this: Class<T>, ...args: [work: () => R | PromiseLike<R>]): Promise<R>
  static override transaction<T extends Model, R>(
    this: Class<T>,
    ...args: [work: () => R | PromiseLike<R>, options?: TransactionOptions]
  ): Promise<R>
  static override use(db: Database): void
  static override build<T extends Model>(this: Class<T>, attributes?: Attributes<T>): T
  static override create<T extends Model>(this: Class<T>, attributes?: Attributes<T>): Promise<T>
  static override findOrCreateBy<T extends Model>(this: Class<T>, attributes: Attributes<T>): Promise<T>
  static override insertAll<T extends Model>(
    this: Class<T>,
    rows: readonly ColumnValues<T>[],
    options?: { skipDuplicates?: boolean },
  ): Promise<number>
  static override upsertAll<T extends Model>(
    this: Class<T>,
    rows: readonly ColumnValues<T>[],
    options?: { uniqueBy?: ColumnName<T> | readonly ColumnName<T>[] },
  ): Promise<number>
  static override findBySql<T extends Model>(this: Class<T>, query: SqlQuery, ...extra: never[]): Promise<T[]>
  static override permit<T extends Model>(
    this: Class<T>,
    body: unknown,
    ...names: (ColumnName<T> | AssociationName<T>)[]
  ): Attributes<T>
  override get isNew(): boolean
  override get isDestroyed(): boolean
  override get errors(): Errors
  override get changes(): Changes<this>
  override assign<T>(this: MemberTypes<T> | Model, attributes: NoInfer<Attributes<T>>): this
  override save(): Promise<this>
  override update<T>(this: MemberTypes<T> | Model, attributes: NoInfer<Changing<T>>): Promise<this>
  override destroy(): Promise<this>
  override reload(): Promise<this>
  override isValid(): Promise<boolean>
  override validate(): void | Promise<void>
  override toJSON<T = this>(): RecordJson<T>
  override toJSON(key: string): object
}

/** Overrides as programs write them: with the types that are exported, and a call of `super`. */
export class Audited extends Model {
  static override where<T extends Model>(this: { prototype: T }, conditions: Conditions<T>): Relation<T> {
    return super.where<T>(conditions)
  }

  static override whereNot<T extends Model>(this: { prototype: T }, conditions: Conditions<T>): Relation<T> {
    return super.whereNot<T>(conditions)
  }

  static override order<T extends Model>(this: { prototype: T }, ...names: ColumnName<T>[]): Relation<T> {
    return super.order<T>(...names)
  }

  static override insertAll<T extends Model>(this: { prototype: T }, rows: readonly Attributes<T>[]): Promise<number> {
    return super.insertAll<T>(rows)
  }

  override update(attributes: Attributes<Audited>): Promise<this> {
    return super.update<Audited>(attributes)
  }
}

export class Concrete extends Model {
  declare id: number

  static override where(conditions: Conditions<Concrete>): Relation<Concrete> {
    return super.where<Concrete>(conditions)
  }

  static override order(name: 'id'): Relation<Concrete> {
    return super.order<Concrete>(name)
  }

  override update(attributes: { id?: number }): Promise<this> {
    return super.update<Concrete>(attributes)
  }
}
