import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { DIALECTS, type Dialect } from './data/dialects.ts'
import { COMPILED, PEERS } from './paths.ts'

export interface Contender {
  readonly name: string
  readonly title: string
  /** The URL of its adapter. */
  readonly module: string
  /** The URL of its adapter for the application, if it has one. */
  readonly application?: string
  readonly dialects: readonly Dialect[]
  /** The npm package, for a peer. */
  readonly peer?: string
}

const urlOf = (...path: string[]): string => pathToFileURL(join(...path)).href

function own(name: string, title: string, file: string): Contender {
  const [module, application] = ['adapters', 'adapters/application'].map((folder) => urlOf(COMPILED, folder, file))
  return { name, title, module, application, dialects: DIALECTS }
}

function peer(
  name: string,
  title: string,
  npmName: string,
  dialects: readonly Dialect[] = ['sqlite', 'postgres'],
): Contender {
  return { name, title, module: urlOf(PEERS, `${name}.mjs`), dialects, peer: npmName }
}

export const BASELINE = own('floor', 'raw driver', 'raw/index.js')
/** The baseline again, in a second process. Its distance from 1.00 is the noise. */
export const CONTROL: Contender = { ...BASELINE, name: 'control', title: 'raw driver (control)' }
export const JOINERY = own('joinery', 'Joinery', 'joinery.js')
/** This contender runs only in the memory part. */
export const SELECTION: Contender = {
  ...JOINERY,
  name: 'selection',
  title: 'Joinery (select)',
  module: urlOf(COMPILED, 'adapters/selection.js'),
}
export const DRIZZLE: Contender = {
  ...peer('drizzle', 'Drizzle (prepared)', 'drizzle-orm', DIALECTS),
  application: urlOf(PEERS, 'drizzle-application.mjs'),
}
export const KYSELY = peer('kysely', 'Kysely', 'kysely')

/** The contenders that `--contenders` can choose. The baseline always runs. */
export const CONTENDERS: readonly Contender[] = [
  JOINERY,
  DRIZZLE,
  KYSELY,
  peer('typeorm', 'TypeORM', 'typeorm'),
  peer('orchid', 'Orchid', 'orchid-orm', ['postgres']),
]

export const runningOn = (dialect: Dialect, contenders: readonly Contender[]): Contender[] =>
  contenders.filter(({ dialects }) => dialects.includes(dialect))
