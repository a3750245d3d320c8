// The one place where an import runs upward, and for types alone: what a lower floor holds or hands on without using it.
export type { Schema } from '../api/schema.ts'
export type { CommandName } from '../commands/command.ts'
export type { Structure } from '../structure/structure.ts'
