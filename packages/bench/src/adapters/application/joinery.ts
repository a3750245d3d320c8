import assert from 'node:assert/strict'
import { lt, lte, type Relation } from 'joinery'
import { LATEST, PAGE_SIZE } from '../../data/articles.ts'
import type { Address } from '../../data/dialects.ts'
import { connectModels } from '../connect-models.ts'
import type { Application, Discussed } from './adapter.ts'
import { Article, Comment } from './models.ts'

const newest = (comments: Relation<Comment>): Relation<Comment> =>
  comments.order({ created_at: 'desc', id: 'desc' }).limit(LATEST)

const published = (): Relation<Article> =>
  Article.where({ status: 'published' }).order({ published_at: 'desc', id: 'desc' })

const page = (before: Date) =>
  published()
    .where({ published_at: lt(before) })
    .limit(PAGE_SIZE)
    .preload('author')
    .preload('tags', (tags) => tags.order('name'))
    .preload('comments', newest)
    .toArray()

const latest = (lastId: number) =>
  Article.where({ id: lte(lastId) })
    .order('id')
    .preload('comments', newest)
    .toArray()

type Page = Awaited<ReturnType<typeof page>>[number]
type Latest = Awaited<ReturnType<typeof latest>>[number]

const discussed = (article: Pick<Latest, 'comments'> & Article): Discussed => ({
  ...article.toJSON(),
  comments: article.comments.records.map((comment) => comment.toJSON()),
})

export async function connect(address: Address): Promise<Application<Page, Latest, string>> {
  const db = await connectModels(address)
  return {
    shown(article) {
      assert.ok(article.author.record)
      const tags = article.tags.records.map((tag) => tag.toJSON())
      return { ...discussed(article), author: article.author.record.toJSON(), tags }
    },
    discussed,
    close: () => db.close(),

    find: (id) => Article.find(id),
    page,
    latest,
    tagged: async (values, tags) => (await Article.create({ ...values, tags })).id,
    commented: async (values, comments) =>
      (await Article.create({ ...values, comments: comments.map((comment) => Comment.build(comment)) })).id,
    locked: (id) =>
      db.transaction(async () => {
        const article = await Article.lock().find(id)
        const { views, meta } = article
        await article.update({ views: views + 1, meta: { ...meta, revision: meta.revision + 1 } })
      }),

    list: async (before) =>
      await published()
        .where({ published_at: lt(before) })
        .limit(PAGE_SIZE)
        .select('id', 'title', 'published_at', (article) => ({
          author: article.author.select('name', 'image'),
          tags: article.tags.order('name').pluck('name'),
          comments: article.comments.count(),
          latest: article.comments.order({ created_at: 'desc', id: 'desc' }).limit(LATEST).select('body', 'created_at'),
        })),
    scroll: (after) => published().select('id', 'title', 'published_at').paginate({ size: PAGE_SIZE, after }),
  }
}
