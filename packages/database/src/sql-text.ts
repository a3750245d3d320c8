// Comments, and every kind of quoting that PostgreSQL or SQLite has.
const QUOTED =
  /--[^\n]*|\/\*[\s\S]*?\*\/|(?<!\w)e'[^'\\]*(?:(?:\\[\s\S]|'')[^'\\]*)*'|'[^']*'|"[^"]*"|(?<![\w$])(\$(?:[a-z_]\w*)?\$)[\s\S]*?\1/gi

/**
 * The statements of a text in lower case, without comments or quoted parts. It is enough to tell what kind each one
 * is, and is never sent to a database.
 */
export function outline(sql: string): string[] {
  const statements: string[] = []
  let inBody = false
  for (const part of sql.replace(QUOTED, ' ').toLowerCase().split(';')) {
    const text = part.trim()
    // The body of a SQLite trigger or a SQL function has semicolons of its own, up to its END.
    if (inBody) inBody = text !== 'end'
    else if (text !== '') {
      statements.push(text)
      inBody = text.startsWith('create') && /\btrigger\b[\s\S]*\bbegin\s|\bbegin\s+atomic\b(?!\s+end$)/.test(text)
    }
  }
  return statements
}

/** Whether a statement of an outline begins or ends a transaction. */
export const controlsTransaction = (statement: string): boolean =>
  /^(?:begin|start|commit|end|abort|prepare\s+transaction|rollback(?![\s\S]*\bto\b))\b/.test(statement)

/** A name as a quoted identifier. */
export const quote = (name: string): string => `"${name.replaceAll('"', '""')}"`
