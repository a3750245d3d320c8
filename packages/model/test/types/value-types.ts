import { between, column, defineType, gt, type Hidden, Model, model, not } from 'joinery'

class Money {
  readonly cents: number

  constructor(cents: number) {
    this.cents = cents
  }
}

const money = defineType({ read: (cents: number) => new Money(cents), write: (price) => price.cents })
const words = defineType({ read: (text: string) => text.split(' '), write: (list) => list.join(' ') })

// @ts-expect-error write must give what read takes
defineType({ read: (cents: number) => new Money(cents), write: (price) => `${price.cents}` })
// @ts-expect-error both are needed
defineType({ read: (cents: number) => new Money(cents) })

const trimmed = column({ normalize: (text: string) => text.trim() })
const priced = column({ type: money })
const plain = column({ hidden: true })

@model()
class Product extends Model {
  @column() id!: number
  @column({ normalize: (email) => email.trim().toLowerCase() }) email!: string
  @column({ normalize: (note) => note.trim() || null }) note!: string | null
  @column({ normalize: (code: string) => code.toUpperCase(), hidden: true }) code!: Hidden<string>
  @column({ normalize: (pin) => pin.trim(), hidden: true }) pin!: Hidden<string | null>
  @column({ normalize: (nick) => nick.trim() }) nick?: string
  @column({ values: ['new', 'used'], normalize: (state) => state.toLowerCase() }) state!: 'new' | 'used'
  @column({ type: money }) price!: Money
  @column({ type: money, hidden: true }) margin!: Hidden<Money>
  @column({ type: money, normalize: (cost) => new Money(Math.abs(cost.cents)) }) cost!: Money | null
  @column({ type: words }) tags!: string[]
  @column({ type: words }) labels!: readonly string[]
  @column({ type: 'vector' }) embedding!: number[] | null
  @column({ type: 'bigint', normalize: (views) => (views < 0n ? 0n : views) }) views!: bigint
  @trimmed title!: string
  @priced deposit!: Money
  @plain token!: Hidden<string>
  @column({ type: money }) private secret!: Money
  @column({ normalize: (text: string) => text.trim() }) protected memo!: string

  get secretCents(): number {
    return this.secret.cents
  }
}

@model()
export class Wrong extends Model {
  // @ts-expect-error the type reads Money
  @column({ type: money }) price!: number
  // @ts-expect-error a vector is a list of numbers
  @column({ type: 'vector' }) embedding!: string
  // @ts-expect-error a number has no trim
  @column({ normalize: (age) => age.trim() }) age!: number
  // @ts-expect-error it must give the property's type
  @column({ normalize: (name) => name.length }) name!: string
}

export async function uses(product: Product): Promise<void> {
  const five = new Money(5)
  await Product.where({ price: [five], cost: not(five), deposit: between(five, five) }).where({ price: gt(five) })
  // @ts-expect-error conditions take the user's type
  await Product.where({ price: 5 })
  // @ts-expect-error so do writes
  await Product.updateAll({ price: 5 })
  ;(await Product.pluck('price')) satisfies Money[]
  ;(await Product.select('cost')) satisfies { cost: Money | null }[]
  ;(await Product.maximum('price')) satisfies Money | null
  ;(await Product.sum('price')) satisfies Money
  product.changes.price satisfies [Money | null, Money] | undefined
}
