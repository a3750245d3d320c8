/**
 * The fast paths of writing, each of which has a general path that gives the same result. Only tests change these: the
 * differential test switches each one off in turn, and compares.
 */
export const shortcuts = {
  /** A save or a destroy that is one statement opens no transaction. */
  skipTransaction: true,
  /** New records share a multi-row INSERT. */
  batchInsert: true,
  /** A new record and its members are inserted in one round trip. */
  insertWithAssociations: true,
  /** Saved members of a `hasMany` get their owner's key in one UPDATE. */
  linkInOneUpdate: true,
  /** A join table is edited without reading its rows first. */
  editJoinRowsUnread: true,
}

export const selfChecks = {
  /** At each hit of a statement cache, the SQL is built again, and a difference is an error. Only tests set this. */
  statementCache: false,
}
