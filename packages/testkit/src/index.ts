export * from './databases.ts'
export * from './postgres-server.ts'
export * from './processes.ts'
