// The part of the build that every app loads. Users get only what index.ts names.
export { defineConfig } from '../../cli/src/config.ts'
export * from '../../database/src/index.ts'
export * from '../../model/src/index.ts'
export { standIn } from './stand-in.ts'
