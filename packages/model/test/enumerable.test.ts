import { transformSync } from 'esbuild'
import * as joinery from 'joinery'
import ts from 'typescript'
import { describe, expect, it } from 'vitest'
import { onlyDefinesFields } from '../src/mapping/class-source.ts'

const COMPILERS = {
  tsc: (source, options) =>
    ts.transpile(source, { ...options, target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS }),
  esbuild: (source, compilerOptions, minify = false) =>
    transformSync(source, {
      loader: 'ts',
      format: 'cjs',
      target: 'node20',
      keepNames: true,
      minify,
      tsconfigRaw: { compilerOptions },
    }).code,
  'esbuild --minify': (source, options) => COMPILERS.esbuild(source, options, true),
}

// Each of these gives `true` from `check()` only on the very object that the constructor made.
const TIED = {
  PrivateField: '#a = true; check() { return this.#a }',
  PrivateMethod: '#a() { return true }; check() { return this.#a() }',
  Arrow: 'self = () => this; check() { return this.self() === this }',
  Registered: 'url = "a://b" + seen.add(this).size; check() { return seen.has(this) }',
  Constructed: 'constructor() { super(); seen.add(this) }; check() { return seen.has(this) }',
  Decorated: '@tracked @column() a!: string; check() { return !isTracking || seen.has(this) }',
  BySuper: 'noted = super.note(); check() { return seen.has(this) }',
}

const SOURCE = `import { beforeSave, belongsTo, column, hasMany, Model, model } from 'joinery'
  const seen = new Set()
  let made = 0
  let isTracking = false
  function tracked(_, context) {
    isTracking = typeof context === 'object'
    if (isTracking) context.addInitializer(function () { seen.add(this) })
  }
  class Base extends Model {
    /** Only this comment says #1. */
    @column() id: number = ++made
    @hasMany() kids!: unknown
    note() { seen.add(this) }
  }
  @model({ name: 'Simple' }) export class Simple extends Base {
    @belongsTo({ className: () => Simple }) parent!: unknown
    @column() labels: string[] = []
    @column({ hidden: true }) secret: string = 's'
    @beforeSave() tidy() { this.labels.sort() }
    get first() { return this.labels[0] }
    static some() { return this.all() }
  }
  ${Object.entries(TIED)
    .map(([name, body]) => `@model({ name: '${name}' }) export class ${name} extends Base { ${body} }`)
    .join('\n')}`

const CASES = Object.keys(COMPILERS).flatMap((compiler) =>
  [true, false].flatMap((legacy) => [true, false].map((defined) => [compiler, legacy, defined])),
)

describe.each(CASES)('under %s (legacy decorators: %s, defined fields: %s)', (compiler, legacy, defined) => {
  const code = COMPILERS[compiler](SOURCE, { experimentalDecorators: legacy, useDefineForClassFields: defined })
  const module = { exports: {} }
  new Function('require', 'module', 'exports', code)(() => joinery, module, module.exports)
  const { Simple, ...others } = module.exports

  it('enumerates columns and no association, and runs initializers once for each record', () => {
    const [one, two] = [Simple.build(), Simple.build()]
    expect(Object.entries(one)).toEqual([
      ['id', two.id - 1],
      ['labels', []],
    ])
    expect(one.labels).not.toBe(two.labels)
    expect([one instanceof Simple, one.secret]).toEqual([true, 's'])
    expect([one.kids instanceof joinery.Collection, one.parent instanceof joinery.Reference]).toEqual([true, true])
    const { kids, parent } = one
    expect([kids === one.kids, parent === one.parent, kids === two.kids]).toEqual([true, true, false])
    // The quick way to make records depends on each compiler's output, and nothing else would show that it is lost.
    if (defined && (legacy || !compiler.includes('minify'))) expect(onlyDefinesFields(Simple, joinery.Model)).toBe(true)
  })

  it('keeps the object that the constructor made, where the class can tell', () => {
    for (const name of Object.keys(TIED)) {
      const record = others[name].build()
      const seen = [record.check(), Object.keys(record).includes('kids'), record.kids instanceof joinery.Collection]
      expect(seen, name).toEqual([true, false, true])
    }
  })
})
