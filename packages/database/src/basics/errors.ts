/** The base of every error Joinery throws. `name` is the class name; a driver's error is in `cause`. */
export class JoineryError extends Error {
  // Names are spelled out, because a minifier renames classes.
  override name = 'JoineryError'
}

/** `find`, `reload` or `replace` was given an id that has no row. */
export class RecordNotFound extends JoineryError {
  override name = 'RecordNotFound'
}

/** One thing that is wrong with a record's input. `path` leads to it, as in `['lines', 1, 'sku']`. */
export type Issue = {
  readonly path: readonly (string | number)[]
  readonly code: string
  readonly message: string
}

/** A record failed validation. `errors` holds the messages for each property, and `issues` lists them with paths. */
export class RecordInvalid extends JoineryError {
  override name = 'RecordInvalid'
  declare readonly record: object
  readonly errors: Readonly<Record<string, readonly string[]>>
  readonly issues: readonly Issue[]

  constructor(
    message: string,
    details: { record: object; errors: Readonly<Record<string, readonly string[]>>; issues?: readonly Issue[] },
  ) {
    super(message)
    this.errors = details.errors
    this.issues =
      details.issues ??
      Object.entries(details.errors ?? {}).flatMap(([property, messages]) =>
        messages.map((text) => ({ path: [property], code: 'invalid', message: text })),
      )
    // Not enumerable, so that logging the error does not print the record's values.
    Object.defineProperty(this, 'record', { value: details.record })
  }
}

/** The record's state rules out the write: it is destroyed, or its owner is not saved yet. */
export class RecordNotSaved extends JoineryError {
  override name = 'RecordNotSaved'
}

/** Someone else changed the row after this record read its `lock_version`. */
export class StaleObjectError extends JoineryError {
  override name = 'StaleObjectError'
}

/** An association was handed a record of another class. */
export class AssociationTypeMismatch extends JoineryError {
  override name = 'AssociationTypeMismatch'
}

/** A rollback met a command that has no inverse. */
export class IrreversibleMigration extends JoineryError {
  override name = 'IrreversibleMigration'
}

/** A migration failed, or the migrations cannot be read. The first error is in `cause`. */
export class MigrationError extends JoineryError {
  override name = 'MigrationError'
}

/** A model or a setting is wrong. */
export class ConfigurationError extends JoineryError {
  override name = 'ConfigurationError'
}

/** An argument was refused before any SQL was sent. */
export class InvalidArgument extends JoineryError {
  override name = 'InvalidArgument'
  /** The model's property, where the fault is a value that its column cannot take. */
  readonly property: string | undefined

  constructor(message?: string, options: ErrorOptions & { property?: string | undefined } = {}) {
    super(message, options)
    this.property = options.property
  }
}

/** The database cannot be reached, the connection was lost, or none became free in time. */
export class ConnectionError extends JoineryError {
  override name = 'ConnectionError'
  /** The answer to a write or a commit was lost. When false, the failed statement or transaction wrote nothing. */
  readonly mayHaveCommitted: boolean

  constructor(message: string, options: ErrorOptions & { mayHaveCommitted?: boolean } = {}) {
    super(message, options)
    this.mayHaveCommitted = options.mayHaveCommitted ?? false
  }
}

/** A statement came after its transaction had ended, or the transaction could not commit. */
export class TransactionError extends JoineryError {
  override name = 'TransactionError'
}

/** The database refused a statement. */
export class StatementInvalid extends JoineryError {
  override name = 'StatementInvalid'
  /** The statement, without its parameters. */
  readonly sql: string | undefined
  /** The database's own code: a SQLSTATE, MySQL's error number, or a name such as `SQLITE_BUSY`. */
  readonly code: string | undefined
  /** The table that has the broken constraint, without its schema, where the database tells it. */
  readonly table: string | undefined
  /** The name of the broken constraint or index, where the database tells it. */
  readonly constraint: string | undefined
  /** The names of the columns at fault, where the database tells them. */
  readonly columns: readonly string[] | undefined

  constructor(
    message: string,
    options: ErrorOptions & Partial<Pick<StatementInvalid, 'sql' | 'code' | 'table' | 'constraint' | 'columns'>> = {},
  ) {
    super(message, options)
    this.sql = options.sql
    this.code = options.code
    this.table = options.table
    this.constraint = options.constraint
    this.columns = options.columns
  }
}

/** A unique index or primary key already holds the value. */
export class RecordNotUnique extends StatementInvalid {
  override name = 'RecordNotUnique'
}

/** A key points at a missing row, or a deleted row is still pointed at. */
export class InvalidForeignKey extends StatementInvalid {
  override name = 'InvalidForeignKey'
}

/** A NOT NULL column got no value. */
export class NotNullViolation extends StatementInvalid {
  override name = 'NotNullViolation'
}

/** A row broke a check constraint. */
export class CheckViolation extends StatementInvalid {
  override name = 'CheckViolation'
}
