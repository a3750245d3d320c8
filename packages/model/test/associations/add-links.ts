// Links post 1 to every tag, from one end, as soon as a post called "go" appears.
import { setTimeout as sleep } from 'node:timers/promises'
import { column, connect, hasAndBelongsToMany, Model, model } from 'joinery'

class Post extends Model {}
class Tag extends Model {}
for (const [Class, association] of [
  [Post, 'tags'],
  [Tag, 'posts'],
]) {
  for (const property of ['id', 'name']) column()(Class.prototype, property)
  hasAndBelongsToMany()(Class.prototype, association)
  model()(Class)
}

const [url, side] = process.argv.slice(2)
const db = await connect({ url, prepare: false })
Model.use(db)
const [post, tags] = [await Post.find(1), await Tag.order('id')]
console.log('ready')
for (let tries = 0; tries < 12_000 && !(await Post.exists({ name: 'go' })); tries++) await sleep(5)
for (const tag of tags) await (side === '0' ? post.tags.add(tag) : tag.posts.add(post))
await db.close()
