import {
  type Attributes,
  belongsTo,
  type Collection,
  column,
  hasAndBelongsToMany,
  hasMany,
  hasOne,
  increment,
  inputSchema,
  Model,
  model,
  nested,
  type Reference,
  submit,
} from '../../src/public.ts'

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false
declare function typeOf<A>(value: A): { is<B>(...mismatch: Same<A, B> extends true ? [] : [never]): void }

@model()
class Tax extends Model {
  @column() id!: number
  @column() rate!: number
}

@model()
class Line extends Model {
  @column() id!: number
  @column() sku!: string
  @column() quantity!: number
  @hasMany() taxes!: Collection<Tax>
  @belongsTo({ checked: true }) invoice!: Reference<Invoice>
}

@model()
class Invoice extends Model {
  @column() id!: number
  @column() number!: string
  @column() dueAt!: Date | null
  @hasMany() lines!: Collection<Line>
  @hasOne() tax!: Reference<Tax>
  @hasAndBelongsToMany({ className: 'Tax' }) tags!: Collection<Tax>

  override validate() {
    this.errors.add('number', 'is reserved', { code: 'reserved' })
  }

  async addLine() {
    await this.update({ lines: nested([{ sku: 'a' }]) })
    await submit(this, { number: 'a', lines: nested([{ sku: 'a' }]) })
  }
}

declare const invoice: Invoice
declare const body: unknown

export async function rows() {
  await invoice.update({
    id: increment(),
    lines: nested([
      { id: 4, quantity: 2 },
      { id: 5, _destroy: true },
    ]),
  })
  await Invoice.create({
    lines: nested([{ taxes: nested([{ rate: 7 }]) }], { replace: true }),
    tax: nested({ rate: 1 }),
  })
  await Invoice.createAll([{ lines: nested([{ sku: 'a' }]) }])
  invoice.lines.build({ taxes: nested([{ rate: 7 }]) })
  const later = nested([{ sku: 'a' }])
  invoice.assign({ lines: later })
  // @ts-expect-error: no such column
  await invoice.update({ lines: nested([{ sku: 'a', skew: 'a' }]) })
  // @ts-expect-error: a rate is a number, at any depth
  Invoice.build({ lines: nested([{ taxes: nested([{ rate: 'high' }]) }]) })
  // @ts-expect-error: a collection takes a list
  Invoice.build({ lines: nested({ sku: 'a' }) })
  // @ts-expect-error: a reference takes one row
  Invoice.build({ tax: nested([{ rate: 1 }]) })
  // @ts-expect-error: plain objects are no members
  Invoice.build({ lines: [{ sku: 'a' }] })
  // @ts-expect-error: a column has no rows
  Invoice.build({ number: nested([]) })
}

export async function forms() {
  typeOf(Invoice.permit(body, 'number', 'tags')).is<Attributes<Invoice>>()
  const input = Invoice.permit(body, 'number', { lines: ['sku', '_destroy', { taxes: ['rate'] }], tax: ['rate'] })
  const result = await submit(invoice, input)
  if (result.issues) typeOf(result.issues[0].path).is<readonly (string | number)[]>()
  else typeOf(result.value).is<Invoice>()
  // @ts-expect-error: no such column of a line
  Invoice.permit(body, { lines: ['skew'] })
  // @ts-expect-error: a column has no rows
  Invoice.permit(body, { number: ['sku'] })
  // @ts-expect-error: only a row can be destroyed
  Invoice.permit(body, '_destroy')
  // @ts-expect-error: no such column
  await submit(invoice, { nmber: 'a' })
  // @ts-expect-error: no such column of a line
  await submit(Invoice.build(), { lines: nested([{ skew: 'a' }]) })
}

/** The interface as its specification has it. */
interface StandardSchemaV1<Input, Output> {
  readonly '~standard': {
    readonly version: 1
    readonly vendor: string
    readonly validate: (value: unknown) => Result<Output> | Promise<Result<Output>>
    readonly types?: { readonly input: Input; readonly output: Output } | undefined
  }
}
type Result<T> =
  | { readonly value: T; readonly issues?: undefined }
  | { readonly issues: readonly { readonly message: string; readonly path?: readonly PropertyKey[] | undefined }[] }
declare function procedure<I, O>(schema: StandardSchemaV1<I, O>): (input: I) => O

export async function schemas() {
  const call = procedure(
    inputSchema(Invoice, 'number', 'dueAt', 'tags', { lines: ['sku', '_destroy', { taxes: ['rate'] }] }),
  )
  const output = call({
    number: 'a',
    dueAt: '2027-01-02',
    tags: [1],
    lines: [{ id: 1, _destroy: true, taxes: [{ rate: 7 }] }],
  })
  typeOf(output.dueAt).is<Date | null | undefined>()
  typeOf(output.tags).is<number[] | undefined>()
  await Invoice.create(output)
  await submit(invoice, output)
  // @ts-expect-error: it was not named
  call({ id: 1 })
  // @ts-expect-error: it was not named
  call({ lines: [{ quantity: 1 }] })
  // @ts-expect-error: a tax cannot be destroyed
  call({ lines: [{ taxes: [{ _destroy: true }] }] })
  // @ts-expect-error: no such column
  inputSchema(Invoice, 'nmber')
}
