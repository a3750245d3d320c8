import {
  type Collection,
  type Hidden,
  Model,
  type PlainRecord,
  type Preloaded,
  type Reference,
  type RequiredReference,
  toPlain,
} from '../../src/public.ts'

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false
/** `typeOf(x).is<T>()` compiles only if `x` is exactly a `T`. */
declare function typeOf<A>(value: A): { is<B>(...mismatch: Same<A, B> extends true ? [] : [never]): void }
/** What tRPC and Hono take a value's JSON to be. */
declare function received<T>(value: T): T extends { toJSON(): infer J } ? J : never

declare class Author extends Model {
  id: number
  secret: Hidden<string>
  posts: Collection<Post>
  pinned: Reference<Post>
  greet(): string
}
declare class Post extends Model {
  id: number
  at: Date | null
  author: RequiredReference<Author>
  subject: Reference<Author | Photo>
}
declare class Photo extends Model {
  url: string
}
declare class Draft extends Post {
  note: string
}

type PlainPost = { id: number; at: Date | null }

typeOf(toPlain(await Author.find(1))).is<{ id: number }>()
typeOf(toPlain(await Author.first())).is<{ id: number } | null>()
typeOf(toPlain(await Post.all())).is<PlainPost[]>()
typeOf(toPlain(await Draft.find(1))).is<{ id: number; at: Date | null; note: string }>()
typeOf(toPlain(await Author.preload('posts', 'pinned'))).is<
  { id: number; posts: PlainPost[]; pinned: PlainPost | null }[]
>()
typeOf(toPlain(await Author.preload('posts', (q) => q.preload('author', (q) => q.preload('posts'))).find(1))).is<{
  id: number
  posts: { id: number; at: Date | null; author: { id: number; posts: PlainPost[] } }[]
}>()
typeOf(toPlain(await Post.preload('subject').find(1)).subject).is<{ id: number } | { url: string } | null>()
const twice = Author.preload('posts', (q) => q.preload('author')).preload('posts', (q) => q.preload('subject'))
typeOf(toPlain(await twice.find(1)).posts[0].author).is<{ id: number }>()
typeOf(toPlain(await twice.find(1)).posts[0].subject).is<{ id: number } | { url: string } | null>()
export const named: PlainRecord<Author & Preloaded<Author, 'posts'>> = { id: 1, posts: [] }
export const generic = <T extends Model>(record: T): PlainRecord<T> => toPlain(record)

// @ts-expect-error: not awaited
toPlain(Post.all())
// @ts-expect-error: not a record
toPlain({ id: 1 })

type Json = string | number | boolean | null | Json[] | { [key: string]: Json }
interface Address {
  city: string
  since?: Date
}
declare class Money {
  toJSON(): { cents: bigint }
}
declare class Point {
  x: number
  length(): number
}
declare class Product extends Model {
  views: bigint | null
  counts: bigint[]
  at: Date
  bytes: Buffer
  data: Json
  anything: unknown
  address: Address
  price: Money
  place: Point
  state: 'new' | 'old'
  get label(): string
}

type Common = { views: string | null; counts: string[]; data: Json; anything: unknown; state: 'new' | 'old' }
type Flat<T> = { [K in keyof T]: T[K] }
type Shared = Common & { price: { cents: string }; place: { x: number }; label?: string }
const product = await Product.find(1)
typeOf(toPlain(product)).is<Flat<Shared & { at: Date; bytes: Buffer; address: Address }>>()
typeOf(received(product)).is<
  Flat<Shared & { at: string; bytes: { type: 'Buffer'; data: number[] }; address: { city: string; since?: string } }>
>()
typeOf(product.toJSON().at).is<Date>()
typeOf(received(await Author.preload('posts').find(1))).is<{ id: number }>()
typeOf(received(await Draft.find(1))).is<{ id: number; at: string | null; note: string }>()
