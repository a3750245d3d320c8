import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { sql } from '@joinery/database'
import { eachDatabase, repositoryRoot } from '@joinery/testkit'
import fc from 'fast-check'
import { JSDOM } from 'jsdom'
import { beforeAll, expect, it } from 'vitest'
import { drawDiagram } from '../src/models/diagram.ts'
import { project, query } from './support.ts'

let mermaid
beforeAll(async () => {
  const { window } = new JSDOM('')
  Object.assign(globalThis, { window, document: window.document })
  mermaid = (await import('mermaid')).default
  mermaid.initialize({})
})

/** How many tables, columns and lines Mermaid finds. */
async function parse(text) {
  const { db } = await mermaid.mermaidAPI.getDiagramFromText(text)
  const entities = [...db.getEntities().values()]
  return [entities.length, entities.flatMap((entity) => entity.attributes).length, db.getRelationships().length]
}

eachDatabase((env) => {
  it('draws the tables of the example, with its associations on the lines', async () => {
    const { joinery, root, write } = project({}, await env.createUrl())
    for (const part of ['db/migrate', 'src/models']) {
      cpSync(join(repositoryRoot, 'examples/people-and-buildings', part), join(root, part), { recursive: true })
    }
    write({ 'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }' })
    await joinery('migrate')
    const { stdout, stderr } = await joinery('diagram')
    expect(stderr).toBe('')
    expect(await parse(stdout)).toEqual([6, 20, 12])
    expect(stdout).toContain('"buildings" }o..o{ "people" : "owners / properties"')
    expect(stdout).toContain('"buildings" }o..o{ "people" : "visitors / locations"')
    expect(stdout).toContain('"people" ||--o{ "visits" : "visits / person"')
    const part = (await joinery('diagram visits')).stdout
    expect(part.match(/(?<=^ {2}")\w+(?=" \{)/gm)).toEqual(['buildings', 'people', 'visits'])
    expect((await parse(part))[0]).toBe(3)
    expect(await joinery('diagram visit')).toMatchObject({ code: 2, stderr: expect.stringContaining('mean "visits"') })
  })

  it('draws tables whose names are syntax', async () => {
    const url = await env.createUrl()
    const [end, odd, column] = ['end', 'a "b" %% {c}', 'x y'].map((name) => sql.id(name))
    await query(url, sql`create table ${end} (id integer primary key)`)
    await query(
      url,
      sql`create table ${odd} (${column} integer, pk numeric(8, 2), foreign key (${column}) references ${end} (id))`,
    )
    expect(await parse((await project({}, url).joinery('diagram')).stdout)).toEqual([2, 3, 1])
  })
})

it('parses, with nothing lost, whatever tables, columns and types are called', async () => {
  const pieces = [
    ...'"\'%#;:{}[]()<>|\\`~*-,. \n\té表😀1_',
    '%%',
    '---',
    'direction',
    'direction TB',
    'LR',
    'style',
    'classDef',
    'end',
    'PK',
    'uk',
    'title',
    'accTitle',
    'one',
    'to',
    'u',
  ]
  const name = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 4 }).map((parts) => parts.join(''))
  const names = fc.uniqueArray(name, { minLength: 6, maxLength: 6, selector: (each) => each.toLowerCase() })
  await fc.assert(
    fc.asyncProperty(names, async ([parent, child, first, second, one, other]) => {
      const columns = [
        { name: first, sqlType: one },
        { name: second, sqlType: other },
      ]
      const table = (name, foreignKeys) => ({
        name,
        foreignKeys,
        info: { columns, primaryKey: [second], uniqueKeys: [] },
      })
      const tables = [table(parent, []), table(child, [{ columns: [first], toTable: parent }])]
      expect(await parse(drawDiagram(tables, []))).toEqual([2, 4, 1])
    }),
    { numRuns: 400 },
  )
})
