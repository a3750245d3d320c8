import type { PluginFactory } from '../declarations/plugin.ts'

export const vectors: PluginFactory = () => undefined
