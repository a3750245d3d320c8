import type { PluginFactory } from '../declarations/plugin.ts'

export const counterCache: PluginFactory = () => undefined
