import { chmodSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { eachDatabase } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { project } from './support.ts'

const IMPORT = "import { column, Model, model } from 'joinery'\n"
const modelOf = (name, options = '') =>
  `${IMPORT}\n@model(${options})\nexport class ${name} extends Model {\n  @column() id!: number\n}\n`
const TAG = { 'src/models/tag.ts': modelOf('Tag') }

eachDatabase((env) => {
  it('makes the example of people and buildings from generators alone', async () => {
    const url = await env.createUrl()
    const { succeed, models } = project({}, url)
    for (const command of [
      'init',
      'generate model Person name:string!',
      'generate model Building name:string! status:enum{open,shut}! architect:references{Person}',
      'generate join Person.properties Building.owners --table person_building_owned',
      'generate join Person.locations Building.visitors --table person_building_visited --position',
      'generate join Person.following Person.followers',
      'migrate',
    ])
      await succeed(command)
    const { Person, Building } = await models(await env.open({ url }))
    const [nate, li] = [await Person.create({ name: 'Nate' }), await Person.create({ name: 'Li' })]
    const home = await nate.properties.create({ name: 'Home', status: 'open', architect: li })
    await home.visitors.push(li)
    await nate.following.push(li)
    const lists = [home.owners, home.visitors, li.locations, li.properties, li.followers, li.following]
    expect(await Promise.all(lists.map((list) => list.pluck('name')))).toEqual([
      ['Nate'],
      ['Li'],
      ['Home'],
      [],
      ['Nate'],
      [],
    ])
    expect((await (await Building.first()).architect).name).toBe('Li')
    const shed = await li.locations.create({ name: 'Shed', status: 'shut', architect: li })
    await li.locations.move(shed, 0)
    expect(await li.locations.pluck('name')).toEqual(['Shed', 'Home'])
    await expect(home.update({ status: 'burnt' })).rejects.toMatchObject({ name: 'RecordInvalid' })
    await succeed('migrate --to 0')
  })
})

// What is to be added stands between « and ».
it.each([
  [
    'as the generator writes it',
    `import { «type Collection, »column, «hasAndBelongsToMany, »Model, model } from 'joinery'«
import { Tag } from './tag.js'»

@model({ name: 'Post' })
export class Post extends Model {
  @column() id!: number«

  @hasAndBelongsToMany({ className: () => Tag })
  tags!: Collection<Tag>»
}
`,
  ],
  [
    'with a mark, CRLF, tabs, semicolons, double quotes and a list of lines',
    `\ufeffimport {
\ttype Collection,
\t«hasAndBelongsToMany,
\t»Model,
\tmodel,
} from "joinery"; // ours«
import { Tag } from "./tag.js";»
export default @model({ table: "articles" }) class Post extends Model {
\t/** } */
\tid = 1; // }«

\t@hasAndBelongsToMany({ className: () => Tag })
\ttags!: Collection<Tag>;»

}`.replaceAll('\n', '\r\n'),
  ],
  [
    'with braces in its literals and types, other classes, and the target imported as a type',
    `import { «type Collection, hasAndBelongsToMany, »model } from 'joinery'
import type { Tag } from './tag.js'
// export class Post extends Model {}
@model()
class Post extends Base<{ tags: 1 }> {
    slug() { const tags = /[}'"]/; return \`} \${{ a: '}' }.a} class Post {\` }«

    @hasAndBelongsToMany({ className: 'Tag' })
    tags!: Collection<Tag>»
}
class Draft {}
export { Post }
`,
  ],
  [
    'on one line, with its imports from a module of its own',
    `import { Model, model } from '../db.js'«
import { type Collection, hasAndBelongsToMany } from 'joinery'
import { Tag } from './tag.js'»
@model() export class Post extends Model {«
  @hasAndBelongsToMany({ className: () => Tag })
  tags!: Collection<Tag>
»}`,
  ],
])('adds to a model %s, and leaves the rest byte for byte', async (_, marked) => {
  const { succeed, read, root } = project({ ...TAG, 'src/models/post.ts': marked.replace(/«[^»]*»/g, '') })
  chmodSync(join(root, 'src/models/post.ts'), 0o640)
  await succeed('generate join Post.tags Tag.posts')
  expect(read('src/models/post.ts')).toBe(marked.replace(/[«»]/g, ''))
  expect(statSync(join(root, 'src/models/post.ts')).mode & 0o777).toBe(0o640)
})

it('follows the tables and names that the models declare', async () => {
  const { succeed, read, list } = project({
    ...TAG,
    'src/models/post.ts': modelOf('Post', "{ table: 'blog_entries' }"),
  })
  await succeed('generate join Post.tags Tag.posts')
  expect(read(`db/migrate/${list('db/migrate')}`)).toContain(
    "m.createJoinTable('blog_entries', 'tags', { columns: ['post_id', 'tag_id'], constrained: true })",
  )
})

it.each([
  ['its brackets do not pair up', `${modelOf('Post')})`],
  ['it uses the name Tag for something else', `${modelOf('Post')}type Tag = string`],
  ['it uses the name Collection', `import { Collection } from 'mongodb'\n${modelOf('Post')}`],
  [
    'it does not import model by name',
    modelOf('Post').replace(IMPORT, "import * as j from 'joinery'").replace('@m', '@j.m'),
  ],
  ['it is not saved as UTF-8', Buffer.from(`// données\n${modelOf('Post')}`, 'latin1')],
  ['it is not saved as UTF-8', Buffer.from(modelOf('Post'), 'utf16le')],
])('prints the lines and changes nothing when %s', async (reason, text) => {
  const { joinery, root, read, has } = project({ ...TAG, 'src/models/post.ts': text })
  const { code, stdout, stderr } = await joinery('generate join Tag.posts Post.tags')
  expect([code, stderr]).toEqual([1, expect.stringContaining(`src/models/post.ts, because ${reason}`)])
  expect(stdout).toMatch(/createJoinTable\('tags', 'posts'.*posts!: Collection<Post>.*tags!: Collection<Tag>/s)
  expect([has('db'), read('src/models/tag.ts')]).toEqual([false, modelOf('Tag')])
  expect(readFileSync(join(root, 'src/models/post.ts'))).toEqual(Buffer.from(text))
})

it.each([
  ['Post Tag', /not of the form Model\.property/],
  ['Post.labels Tags.articles', /no class Tags.*Did you mean "Tag"/],
  ['Post.tags Tag.articles --table more', /Post\.tags exists already/],
  ['Post.save Tag.articles --table more', /Post\.save exists already/],
  ['Post.labels Tag.articles', /Post\.tags uses that join table already.*--table/],
  ['Post.twins Post.twins', /need different names/],
  ['Post.pages Page.posts', /Cannot tell the table of Page/],
])('generate join %s is refused, and writes nothing', async (args, message) => {
  const pages = { 'src/models/page.ts': modelOf('Page', '{ table: TABLE }') }
  const { joinery, succeed, list, read } = project({ ...TAG, ...pages, 'src/models/post.ts': modelOf('Post') })
  await succeed('generate join Post.tags Tag.posts')
  const files = () => [list('db/migrate'), read('src/models/post.ts'), read('src/models/tag.ts')]
  const before = files()
  expect((await joinery(`generate join ${args}`)).stderr).toMatch(message)
  expect(files()).toEqual(before)
})
