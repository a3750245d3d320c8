import type { Database } from '@joinery/database'

/** A database that a command has opened for a while, and must release. */
export interface TemporaryConnection {
  readonly db: Database
  /** Closes the database, and removes any file or database that was created for this connection. */
  release(): Promise<void>
}

/** A temporary database, which is never the user's own. */
export interface ScratchDatabase extends TemporaryConnection {
  readonly url: string
  /** Drops everything that was created in the database. */
  clear(): Promise<void>
}

/** Makes, finds and removes whole databases of one kind. */
export interface Provisioner {
  /** Describes the database for messages, with no password. */
  describe(url: string): string
  /** Returns the URL with a relative file path resolved against `folder`. */
  resolve(url: string, folder: string): string
  /** A text that is equal for two URLs of the same database, as far as can be told without connecting. */
  locationOf(url: string): string
  exists(url: string): Promise<boolean>
  /** Returns false if the database already exists. */
  create(url: string): Promise<boolean>
  drop(url: string): Promise<void>
  /** Opens an existing database, in a way that leaves it unchanged. */
  openForReading(url: string): Promise<TemporaryConnection>
  /**
   * Creates a scratch database on the server of `url`, or uses the empty database at the URL `named` if one is given.
   */
  createScratch(url: string, named: string | undefined): Promise<ScratchDatabase>
}
