export { defineConfig } from '../../cli/src/config.ts'
export * from '../../database/src/public.ts'
export * from '../../model/src/public.ts'
export * from '../../schema/src/public.ts'
