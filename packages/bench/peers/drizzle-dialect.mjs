const MODULES = {
  sqlite: ['sqlite-core', 'better-sqlite3'],
  postgres: ['pg-core', 'node-postgres'],
  mysql: ['mysql-core', 'mysql2'],
}

/** Drizzle's builders for one database. `sqliteTime` converts a time for SQLite, which has no such type. */
export async function loadDialect({ dialect, file, url }, sqliteTime) {
  const core = await import(`drizzle-orm/${MODULES[dialect][0]}`)
  const { drizzle } = await import(`drizzle-orm/${MODULES[dialect][1]}`)
  const { text, integer = core.int } = core
  const own = {
    sqlite: () => ({
      table: core.sqliteTable,
      id: () => integer().primaryKey(),
      time: core.customType({ dataType: () => 'datetime', ...sqliteTime }),
      boolean: () => integer({ mode: 'boolean' }),
      json: () => text({ mode: 'json' }),
    }),
    postgres: () => ({
      table: core.pgTable,
      id: () => core.serial().primaryKey(),
      time: () => core.timestamp({ withTimezone: true }),
      boolean: core.boolean,
      json: core.jsonb,
    }),
    mysql: () => ({
      table: core.mysqlTable,
      id: () => integer().autoincrement().primaryKey(),
      time: () => core.datetime({ fsp: 6 }),
      boolean: core.boolean,
      json: core.json,
    }),
  }[dialect]()
  function connect(schema) {
    const db = drizzle(file ?? url, { schema, mode: 'default' })
    const { $client } = db
    const close = () => (dialect === 'sqlite' ? $client.close() : ($client.promise?.() ?? $client).end())
    return { db, dialect, close, ...schema }
  }
  return { ...own, integer, text, connect }
}
