import { vi } from 'vitest'

// Test files that share a process each get helpers of their own, with the hooks and the models that those declare.
vi.resetModules()
