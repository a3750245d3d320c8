/** Makes a wait for a lock in this transaction fail after some seconds, where it would otherwise never end. */
export const limitLockWaits = (db, seconds: number) =>
  db.query(
    db.dialect === 'mysql' ? `set innodb_lock_wait_timeout = ${seconds}` : `set local lock_timeout = '${seconds}s'`,
  )
