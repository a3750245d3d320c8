// Finds names in SQL without parsing it. A false match is harmless: it makes a migration remove an index, a constraint
// or a view that it could have kept, and add it again.

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
const asWord = (names: readonly string[]): string =>
  `(?<![\\p{L}\\p{N}_])(?:${names.map(escaped).join('|')})(?![\\p{L}\\p{N}_])`

/** Whether the SQL may use any of the names, quoted or not. */
export function mentions(sql: string | undefined, names: Iterable<string>): boolean {
  const spellings = [...names].flatMap((name) => [
    name,
    ...[...'"`\''].map((mark) => name.replaceAll(mark, mark + mark)),
  ])
  return sql !== undefined && spellings.length > 0 && new RegExp(asWord([...new Set(spellings)]), 'iu').test(sql)
}

/** The SQL as a database would print it after these columns were renamed. It is only fit for comparing. */
export function withColumnsRenamed(sql: string, renames: ReadonlyMap<string, string>): string {
  if (renames.size === 0) return sql
  const bare = asWord([...renames.keys()].sort((one, other) => other.length - one.length))
  const pieces = new RegExp(`'(?:[^']|'')*'|"((?:[^"]|"")*)"|\`((?:[^\`]|\`\`)*)\`|(${bare})(?!\\()`, 'gu')
  return sql.replace(pieces, (piece, double?: string, back?: string, word?: string) => {
    const name = double?.replaceAll('""', '"') ?? back?.replaceAll('``', '`') ?? word
    const renamed = name === undefined ? undefined : renames.get(name)
    return renamed === undefined ? piece : `"${renamed.replaceAll('"', '""')}"`
  })
}
