import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

const TSCONFIG = {
  compilerOptions: {
    target: 'ES2022',
    module: 'NodeNext',
    types: ['node'],
    strict: true,
    experimentalDecorators: true,
    skipLibCheck: true,
    noEmit: true,
  },
}

/** The models form a ring, so each one's type reaches all the others. */
function modelFile(at: number, models: number): string {
  const name = (step: number): string => `Item${(at + step + models) % models}`
  const [own, next, previous, parent, child] = [0, 1, -1, 7, -7].map(name)
  return `import { belongsTo, type Collection, column, gte, hasAndBelongsToMany, hasMany, Model, model, type Reference } from 'joinery'
${[next, previous, parent, child].map((other) => `import { ${other} } from './${other}.js'`).join('\n')}

@model()
export class ${own} extends Model {
  @column() id!: number
  @column() name!: string
  @column() rank${at}!: number
  @column() note!: string | null
  @column() active!: boolean
  @column() parentId!: number | null
  @column() createdAt!: Date

  @hasAndBelongsToMany({ className: () => ${next} }) followers!: Collection<${next}>
  @hasAndBelongsToMany({ className: () => ${previous} }) leaders!: Collection<${previous}>
  @belongsTo({ className: () => ${parent} }) parent!: Reference<${parent}>
  @hasMany({ className: () => ${child}, foreignKey: 'parent_id' }) children!: Collection<${child}>
}

export async function use${own}(): Promise<[string[], [number, string][], string | undefined]> {
  const created = await ${own}.create({ name: 'One', rank${at}: 1, followers: [await ${next}.find(1)] })
  await created.leaders.push(await ${previous}.where({ active: true }).limit(3))
  await created.update({ note: null })
  const found = await ${own}.where({ rank${at}: gte(1), name: ['One', 'Two'] })
    .whereHas('children', (children) => children.where({ active: true }))
    .order({ createdAt: 'desc' })
    .preload('parent')
    .preload('followers', (followers) => followers.order('name').preload('children'))
  const names = found.flatMap((item) => item.followers.records.flatMap((each) => each.children.records.map(({ name }) => name)))
  // @ts-expect-error: if the types had fallen back to any, the check would be fast and mean nothing
  await ${own}.pluck('missing')
  return [names, await created.children.pluck('id', 'name'), found[0].parent.record?.name]
}
`
}

/** Writes an app of this many models, each with four associations and queries that use them. */
export function generateApp(folder: string, models: number): void {
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(TSCONFIG))
  for (let at = 0; at < models; at++) writeFileSync(join(folder, `Item${at}.ts`), modelFile(at, models))
}
