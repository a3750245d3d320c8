import { eachDatabase } from '@joinery/testkit'
import { afterCommit, Schema } from 'joinery'
import { expect, it } from 'vitest'
import { define } from './associations/support.ts'

eachDatabase((env) => {
  it("runs a record's afterCommit hook once for each transaction in a sandbox with afterCommit", async () => {
    const db = await env.open()
    await new Schema(db).createTable('posts', (t) => t.string('name'))
    const announced: string[] = []
    const withHook = (prototype, property) => {
      prototype[property] = function () {
        announced.push(this.name)
      }
      afterCommit()(prototype, property, Object.getOwnPropertyDescriptor(prototype, property))
    }
    const Post = define(db, 'Post', ['id', 'name'], { announce: withHook })
    const sandbox = await db.beginSandbox({ afterCommit: true })

    const post = await Post.create({ name: 'alone' })
    expect(announced).toEqual(['alone'])
    await db.transaction(async () => {
      await post.update({ name: 'first' })
      await post.update({ name: 'second' })
      expect(announced).toEqual(['alone'])
    })
    const undone = db.transaction(() => post.update({ name: 'undone' }).then(() => Promise.reject(new Error('no'))))
    await expect(undone).rejects.toThrow('no')
    await post.update({ name: 'last' })
    expect(announced).toEqual(['alone', 'second', 'last'])

    await sandbox.rollback()
    expect(await Post.count()).toBe(0)
  })
})
