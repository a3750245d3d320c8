// The data of the scaling part. Every table grows with `size`, so that an operation cannot hide a scan.
import type { Dialect } from './dialects.ts'
import { range } from './rows.ts'
import { analyze, generate, generateBuildings, generatePeople, JOIN_INDEXES, tables, VISITED } from './seeds.ts'

export const OPERATIONS = ['push', 'replace', 'delete', 'preload'] as const
export type Operation = (typeof OPERATIONS)[number]
export type Edit = Exclude<Operation, 'preload'>

export const WAYS = ['hand', 'joinery'] as const
export type Way = (typeof WAYS)[number]

export const LOOPS = [
  'build on hasMany',
  'build on hasAndBelongsToMany',
  'build on hasMany through',
  'or, and then toSql',
] as const
export type Loop = (typeof LOOPS)[number]

const VISITS = 5

export const scaledVisits = (size: number, id: number): number[] =>
  range(VISITS, 0).map((visit) => 1 + ((id * VISITS + visit) % (2 * size)))

export function scaledSeed(dialect: Dialect, size: number, indexed: boolean): string[] {
  return [
    ...tables(dialect),
    generatePeople(size),
    generateBuildings(2 * size),
    generate(VISITED, size * VISITS, `1 + (i - 1) / ${VISITS}, 1 + (i - 1 + ${VISITS}) % ${2 * size}`),
    ...(indexed ? JOIN_INDEXES : []),
    analyze(dialect),
  ]
}

/** The first person owns the first `before` buildings, the call is given `size` buildings, and `after` must remain. */
export function editOf(edit: Edit, size: number): { before: number; given: number[]; after: number[] } {
  const half = Math.floor(size / 2)
  switch (edit) {
    case 'push':
      return { before: size, given: range(size, size + 1), after: range(2 * size) }
    case 'replace':
      return { before: size, given: range(size, half + 1), after: range(size, half + 1) }
    case 'delete':
      return { before: 2 * size, given: range(size), after: range(size, size + 1) }
  }
}
