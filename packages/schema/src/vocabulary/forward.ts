// The one file whose imports run upward, and only for types: those that a lower layer holds or passes on without using.
export type { Schema } from '../api/schema.ts'
export type { CommandName } from '../commands/command.ts'
export type { Structure } from '../structure/structure.ts'
