import type { PluginFactory } from '../declarations/plugin.ts'

export const inheritance: PluginFactory = () => undefined
