import type { Database } from '@joinery/database'

/** A database that is open for a while. */
export interface TemporaryConnection {
  readonly db: Database
  /** Closes it, and removes whatever was made for it. */
  release(): Promise<void>
}

/** A temporary database, which is never the user's own. */
export interface ScratchDatabase extends TemporaryConnection {
  readonly url: string
  /** Makes it empty again. */
  clear(): Promise<void>
}

/** Makes, finds and removes whole databases of one kind. */
export interface Provisioner {
  /** The database in words, with no password. */
  describe(url: string): string
  /** The URL with any path in it taken from `folder`. */
  resolve(url: string, folder: string): string
  /** Whether two URLs plainly name one database. */
  isSame(one: string, other: string): boolean
  exists(url: string): Promise<boolean>
  /** Gives false if the database was there already. */
  create(url: string): Promise<boolean>
  drop(url: string): Promise<void>
  /** Opens a database that exists, in a way that leaves it exactly as it is. */
  openForReading(url: string): Promise<TemporaryConnection>
  /** `named` is an empty database to use, where one cannot be created beside that of `url`. */
  createScratch(url: string, named: string | undefined): Promise<ScratchDatabase>
}
