// Reads all the other folders of a tree, from its root or from the last one.
import assert from 'node:assert/strict'
import { belongsTo, type Collection, column, hasMany, Model, model, type Reference } from 'joinery'
import type { TreeRead } from '../data/features.ts'
import { serveCases } from './cases.ts'

@model()
class Folder extends Model {
  @column() id!: number
  @column() name!: string
  @belongsTo({ className: 'Folder' }) parent!: Reference<Folder>
  @hasMany({ className: 'Folder', foreignKey: 'parent_id' }) children!: Collection<Folder>
  @hasMany({ through: 'children', recursive: true }) descendants!: Collection<Folder>
  @hasMany({ through: 'parent', recursive: true }) ancestors!: Collection<Folder>
}

await serveCases<TreeRead>(async (read, { size }) => {
  const [root, last] = [await Folder.find(1), await Folder.find(size)]
  const calls = {
    descendants: () => root.descendants.toArray(),
    ancestors: () => last.ancestors.toArray(),
    preload: async () => (await Folder.where({ parent: null }).preload('descendants'))[0].descendants.records,
  }
  let found: readonly Folder[] = []
  return {
    async run() {
      found = await calls[read]()
    },
    check() {
      const first = read === 'ancestors' ? 1 : 2
      assert.equal(found.length, size - 1)
      assert.ok(
        found.every(({ id, name }, at) => id === first + at && name === `Folder ${id}`),
        `wrong folders from ${read}`,
      )
    },
  }
})
