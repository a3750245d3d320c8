import type { ScratchDatabase, Structure } from '@joinery/schema'
import type { Context } from '../project/context.ts'
import type { FileChange } from '../project/files.ts'

/** A migration that a generator has worked out, and that is yet to be tried on the scratch database. */
export interface Draft {
  /** The text of the file. Undefined if there is nothing for a migration to do. */
  readonly source?: string | undefined
  readonly warnings?: readonly string[]
  /** How the schema after the migration still differs from the one that is wanted, a sentence for each difference. */
  unmet?(after: Structure): readonly string[] | Promise<readonly string[]>
  /** The other files to write along with the migration. */
  edits?(version: string): readonly FileChange[]
}

export interface DraftOptions {
  readonly scratch: ScratchDatabase
  /**
   * Empties the scratch database, runs every migration on it, pending ones too, and reads the result. The draft is
   * tried on what this leaves, so it must be a generator's last change to the scratch database.
   */
  build(): Promise<Structure>
  /** The values of `--rename`, as they were typed. */
  readonly rename: readonly string[]
  readonly drop: boolean
}

export type Drafter = (context: Context, options: DraftOptions) => Promise<Draft>
