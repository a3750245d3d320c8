import type { PluginFactory } from '../declarations/plugin.ts'

export const valueTypes: PluginFactory = () => undefined
