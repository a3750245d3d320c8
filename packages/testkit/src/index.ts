export * from './databases.ts'
export * from './pgbouncer.ts'
export * from './postgres-server.ts'
export * from './processes.ts'
