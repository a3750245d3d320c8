import type { PluginFactory } from '../declarations/plugin.ts'

export const parentRows: PluginFactory = () => undefined
