import { readFileSync } from 'node:fs'
import { eachDatabase } from '@joinery/testkit'
import { Schema } from 'joinery'
import { expect, it } from 'vitest'
import { compareValues, readLinks } from '../../../testkit/fixtures/rails/catalog.mjs'
import { column, hasAndBelongsToMany, Model, model, validates } from '../../src/index.ts'

const corpus = JSON.parse(readFileSync(new URL('../../../testkit/fixtures/rails/habtm.json', import.meta.url), 'utf8'))

const owned = (...links) => ({ person_building_owned: links, person_building_visited: [] })

// Where Joinery differs on purpose: the results of the last steps, and the links.
const DIFFERENCES = {
  'replace-repeated': { last: [2], links: owned(['Nate', 'Barn'], ['Nate', 'Mill']) },
  'replace-repeated-unique': { last: [null, 'Nate', { unordered: ['Tower'] }], links: owned(['Nate', 'Tower']) },
  'set-ids-repeated': { last: [1], links: owned(['Nate', 'Mill']) },
  'reload-owner': { last: [1, null, 1] },
}

function call(receiver, [name, ...args]) {
  const block = args.at(-1)?.block
  return receiver[name](...(block ? [...args.slice(0, -1), (t) => block.map((inner) => call(t, inner))] : args))
}

function declareModels(models, db) {
  const classes = {}
  for (const [name, { table, columns, habtm, validates: rules = {} }] of Object.entries(models)) {
    const Class = class extends Model {}
    for (const property of ['id', ...Object.keys(columns)]) column()(Class.prototype, property)
    for (const [property, options] of Object.entries(rules)) validates(options)(Class.prototype, property)
    for (const [property, options] of Object.entries(habtm)) hasAndBelongsToMany(options)(Class.prototype, property)
    model({ name, table })(Class)
    Class.use(db)
    classes[name] = Class
  }
  return classes
}

function interpreter(classes) {
  const records = {}
  const value = (given) => {
    if (Array.isArray(given)) return given.map(value)
    if (typeof given !== 'string' || !given.startsWith('$')) return given
    return given.endsWith('.id') ? records[given.slice(1, -3)].id : records[given.slice(1)]
  }
  const bind = async (name, record) => {
    records[name] = await record
  }
  const steps = {
    create: (name, Class, attributes) => bind(name, classes[Class].create(attributes)),
    build: (name, Class, attributes) => bind(name, classes[Class].build(attributes)),
    find: (name, Class, id) => bind(name, classes[Class].find(value(id))).then(() => records[name]),
    assign: (name, attributes) => void records[name].assign(attributes),
    save: async (name) => void (await records[name].save()),
    destroy: async (name) => void (await records[name].destroy()),
    reload: async (name) => void (await records[name].reload()),
    isPersisted: (name) => !records[name].isNew && !records[name].isDestroyed,
    all: (Class) => classes[Class].order('id'),
    query: (name, association, ...calls) => calls.reduce(call, records[name][association]),
    async collection(name, association, method, ...args) {
      const collection = records[name][association]
      if (method === 'build' || method === 'create') return bind(args[0], collection[method](args[1]))
      const result = await collection[method === 'setIds' ? 'replace' : method](...value(args))
      return method === 'reload' ? null : result
    },
  }
  const named = (result) => (Array.isArray(result) ? result.map(named) : result instanceof Model ? result.name : result)
  return async ([step, ...args]) => {
    try {
      return named((await steps[step](...args)) ?? null)
    } catch (error) {
      return { error: error.name, message: error.stack }
    }
  }
}

eachDatabase((env) => {
  it.each(corpus.scenarios)('$id: $about', async (scenario) => {
    const { setup, models, joinTables } = corpus.schemas[scenario.schema]
    const db = await env.open()
    const schema = new Schema(db)
    for (const command of setup) await call(schema, command)
    const perform = interpreter(declareModels(models, db))
    const { last = [], links = scenario.links } = DIFFERENCES[scenario.id] ?? {}
    const expected = [...scenario.expect.slice(0, scenario.expect.length - last.length), ...last]

    for (const [at, step] of scenario.steps.entries()) {
      const result = await perform(step)
      const actual = result?.error
        ? { error: result.error }
        : expected[at]?.unordered
          ? { unordered: result.sort(compareValues) }
          : result
      expect(actual, `${JSON.stringify(step)} ${result?.message ?? ''}`).toEqual(expected[at])
    }
    const query = (text) => db.query(env.dialect === 'mysql' ? text.replaceAll('"', '`') : text)
    expect(await readLinks(query, joinTables)).toEqual(links)
  })
})
