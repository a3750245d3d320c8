// The data of the counters, forms and trees parts. Each size has a database of its own, so that a scan cannot hide.
import type { Dialect } from './dialects.ts'
import { analyze, createTable, generate, TYPES } from './seeds.ts'

export const WRITES = ['createAll', 'insertAll', 'updateAll', 'deleteAll'] as const
export type Write = (typeof WRITES)[number]

export const PARENT_OPTIONS = ['plain', 'counted', 'touching'] as const
export type ParentOption = (typeof PARENT_OPTIONS)[number]

export const LONG_AGO = "'2024-01-01T00:00:00.000+00:00'"

/** Ten comments share a post. */
export const postsFor = (comments: number): number => Math.ceil(comments / 10)

/** An option holds for every write to its table, so each has a table. The last post is the one that comments move to. */
export function countersSeed(dialect: Dialect, size: number): string[] {
  const { serial, time } = TYPES[dialect]
  return [
    createTable(dialect, 'posts', `id integer primary key, comments_count integer, updated_at ${time} not null`),
    generate('posts', postsFor(size) + 1, `i, 0, ${LONG_AGO}`),
    ...PARENT_OPTIONS.flatMap((option) => [
      createTable(
        dialect,
        `${option}_comments`,
        `id ${serial} primary key, post_id integer not null references posts (id), body text not null`,
      ),
      `create index ${option}_comments_post on ${option}_comments (post_id)`,
    ]),
    analyze(dialect),
  ]
}

export const FORMS = ['create', 'create, unique', 'update, unique', 'submit, unique'] as const
export type Form = (typeof FORMS)[number]

export const OVERSIZED_FORMS = [
  'a field named `lines[999999999][sku]`',
  'JSON with 1,000,000 rows',
  'fields for 100,000 rows',
  'JSON with 200 rows of 200 rows',
  'JSON with 10,000 levels',
  'a field name with 10,000 levels',
] as const
export type OversizedForm = (typeof OVERSIZED_FORMS)[number]

export function formsSeed(dialect: Dialect): string[] {
  const id = `id ${TYPES[dialect].serial} primary key`
  const line = 'invoice_id integer references invoices (id), parent_id integer, sku text not null, quantity integer'
  return [
    createTable(dialect, 'invoices', `${id}, number text not null`),
    createTable(dialect, 'lines', `${id}, ${line}`),
    'create unique index lines_sku on lines (invoice_id, sku)',
  ]
}

export const TREE_READS = ['descendants', 'preload'] as const
export const CHAIN_READS = [...TREE_READS, 'ancestors'] as const
export type TreeRead = (typeof CHAIN_READS)[number]

/** A tree whose root is 1, and in which each folder has `children` children, until there are `size` folders. */
export const treeSeed = (dialect: Dialect, size: number, children: number): string[] => [
  createTable(dialect, 'folders', 'id integer primary key, parent_id integer, name text not null'),
  generate('folders', size, `i, case when i > 1 then 1 + (i - 2) / ${children} end, 'Folder ' || i`),
  'create index folders_parent on folders (parent_id)',
  analyze(dialect),
]
