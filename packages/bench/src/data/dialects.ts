export const DIALECTS = ['sqlite', 'postgres', 'mysql'] as const
export type Dialect = (typeof DIALECTS)[number]

export const DIALECT_TITLES: Record<Dialect, string> = { sqlite: 'SQLite', postgres: 'PostgreSQL', mysql: 'MySQL' }

/** Where a measured process finds its database. */
export type Address = { dialect: 'sqlite'; file: string } | { dialect: 'postgres' | 'mysql'; url: string }
