// Imports two models that import each other, in the order given.
import { connect, Model } from 'joinery'

const [url, first, second] = process.argv.slice(2)
const { Post, Tag } = { ...(await import(`./${first}.ts`)), ...(await import(`./${second}.ts`)) }
const db = await connect({ url, prepare: false })
Model.use(db)
const post = await Post.create({ name: 'Hello', tags: [Tag.build({ name: 'news' })] })
const tag = await post.tags.first()
console.log((await tag.posts.first()).name, tag.name)
await db.close()
