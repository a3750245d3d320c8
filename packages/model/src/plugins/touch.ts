import type { PluginFactory } from '../declarations/plugin.ts'

export const touch: PluginFactory = () => undefined
