// Saves an invoice with nested rows, or has one refused.
import assert from 'node:assert/strict'
import { type Collection, column, hasMany, Model, model, nested, submit, validates } from 'joinery'
import type { Form, OversizedForm } from '../data/features.ts'
import { range } from '../data/rows.ts'
import { generate } from '../data/seeds.ts'
import { type Case, type Context, serveCases } from './cases.ts'

@model()
class Line extends Model {
  @column() id!: number
  @column() invoiceId!: number
  @column() @validates({ presence: true }) sku!: string
  @column() quantity!: number
  @hasMany({ className: 'Line', foreignKey: 'parent_id' }) lines!: Collection<Line>
}

@model({ table: 'lines' })
class UniqueLine extends Model {
  @column() id!: number
  @column() invoiceId!: number
  @column() @validates({ presence: true, uniqueness: { scope: 'invoiceId' } }) sku!: string
  @column() quantity!: number
}

@model()
class Invoice extends Model {
  @column() id!: number
  @column() number!: string
  @hasMany() lines!: Collection<Line>
  @hasMany() uniqueLines!: Collection<UniqueLine>
}

const fieldsOf = (name: string, rows: readonly object[]): URLSearchParams =>
  new URLSearchParams(
    rows.flatMap((row, at) =>
      Object.entries(row).map(([key, value]): [string, string] => [`${name}[${at}][${key}]`, `${value}`]),
    ),
  )

async function saving(form: Form, { size, sql }: Context): Promise<Case> {
  const rows = range(size).map((at) => ({ sku: `new ${at}`, quantity: at }))
  // The stored lines have keys below zero, which the database will not give to a new one.
  const edits = rows.map((row, at) => ({ id: -1 - at, ...row }))
  const half = size / 2
  const stored = form === 'update, unique' ? size : form === 'submit, unique' ? half : 0
  await sql("insert into invoices values (-1, 'Stored')")
  if (stored > 0) await sql(generate('lines', stored, "-i, -1, null, 'old ' || i, 0"))
  const invoice = await Invoice.find(-1)
  const fields = fieldsOf('uniqueLines', [...edits.slice(0, half), ...rows.slice(half)])
  const calls: Record<Form, Case['run']> = {
    create: () => Invoice.create({ number: 'New', lines: nested(rows) }),
    'create, unique': () => Invoice.create({ number: 'New', uniqueLines: nested(rows) }),
    'update, unique': () => invoice.update({ uniqueLines: nested(edits) }),
    'submit, unique': () => submit(invoice, Invoice.permit(fields, { uniqueLines: ['sku', 'quantity'] })),
  }
  return {
    run: calls[form],
    check: async () =>
      assert.deepEqual(
        await sql('select number, sku, quantity from lines left join invoices on invoices.id = invoice_id order by 3'),
        rows.map(({ sku, quantity }) => [stored > 0 ? 'Stored' : 'New', sku, quantity]),
      ),
  }
}

const lines = (count: number, row: object = { sku: 'pen' }): object[] => Array(count).fill(row)

/** Each body, and the issue that it must get. */
const OVERSIZED: Record<OversizedForm, [body: () => object, message: RegExp]> = {
  'a field named `lines[999999999][sku]`': [() => new URLSearchParams('lines[999999999][sku]=pen'), /index/],
  'JSON with 1,000,000 rows': [() => ({ lines: lines(1_000_000) }), /more than 10,000 rows/],
  'fields for 100,000 rows': [() => fieldsOf('lines', lines(100_000)), /index/],
  'JSON with 200 rows of 200 rows': [() => ({ lines: lines(200, { lines: lines(200) }) }), /more than 10,000 rows/],
  'JSON with 10,000 levels': [() => range(10_000).reduce<object>((row) => ({ lines: [row] }), {}), /deep/],
  'a field name with 10,000 levels': [
    () => new URLSearchParams(`lines[0]${'[lines][0]'.repeat(9999)}[sku]=pen`),
    /deep/,
  ],
}

type LineNames = ('sku' | { lines: LineNames })[]
const LINE_NAMES: LineNames = ['sku']
LINE_NAMES.push({ lines: LINE_NAMES })

function refusing(form: OversizedForm): Case {
  const [makeBody, message] = OVERSIZED[form]
  const [body, invoice] = [makeBody(), Invoice.build({ number: 'New' })]
  let messages: string[] | undefined
  return {
    async run() {
      const { issues } = await submit(invoice, Invoice.permit(body, { lines: LINE_NAMES }))
      messages = issues?.map((issue) => issue.message)
    },
    check: () => assert.match(`${messages}`, message),
  }
}

const isOversized = (form: string): form is OversizedForm => form in OVERSIZED

await serveCases<Form | OversizedForm>(async (form, context) => {
  await context.empty('lines', 'invoices')
  return isOversized(form) ? refusing(form) : saving(form, context)
})
