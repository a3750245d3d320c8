import { type Collection, column, gt, hasMany, Model, model, type NumberedPage } from 'joinery'

@model()
class Sale extends Model {
  @column() id!: number
  @column() region!: string
  @column() buyer!: string | null
  @column() price!: string
  @column() paid!: boolean
  @column({ type: 'vector' }) embedding!: number[]
  @column({ type: 'vector' }) draft!: number[] | null
  @hasMany({ className: 'Sale' }) parts!: Collection<Sale>
}

export async function totals(): Promise<void> {
  const groups = Sale.all()
    .group('region')
    .aggregate((g) => ({
      paid: g.where({ paid: true }).count(),
      owed: g.whereNot({ paid: true }).whereHas('parts').sum('price'),
      buyers: g.where((sale) => sale.id, gt(5)).count('buyer', { distinct: true }),
    }))
  type Row = { region: string; paid: number; owed: string; buyers: number }
  ;(await groups.paginate({ size: 10, page: '2' })) satisfies NumberedPage<Row>
  // @ts-expect-error groups have no cursor
  await groups.paginate({ size: 10, after: 'x' })
  // @ts-expect-error a condition has the column's type
  await Sale.all().aggregate((g) => ({ rows: g.where({ paid: 'yes' }).count() }))
  // @ts-expect-error a condition is no total
  await Sale.all().aggregate((g) => ({ rows: g.where({ paid: true }) }))
  // @ts-expect-error a total has no limit of its own
  await Sale.all().aggregate((g) => ({ rows: g.limit(1).count() }))
}

export async function distances(vector: number[]): Promise<void> {
  const rows = await Sale.order((sale) => sale.embedding.distanceTo(vector, 'cosine')).select((sale) => ({
    near: sale.embedding.distanceTo(vector, 'euclidean'),
    maybe: sale.draft.distanceTo(vector, 'cosine'),
  }))
  rows satisfies { near: number; maybe: number | null }[]
  // @ts-expect-error the distance from NULL is null
  rows[0].maybe satisfies number
  // @ts-expect-error no such metric
  Sale.order((sale) => sale.embedding.distanceTo(vector, 'manhattan'))
  // @ts-expect-error text has no distance
  Sale.order((sale) => sale.region.distanceTo(vector, 'cosine'))
}
