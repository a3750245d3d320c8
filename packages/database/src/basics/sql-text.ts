/**
 * Splits SQL into lower-case statements. Comments and quoted text must already be blanked. A statement that matches
 * `opensBody`, such as CREATE TRIGGER, has semicolons of its own up to an END, and is cut at its first semicolon.
 */
export function splitStatements(blanked: string, opensBody: RegExp): string[] {
  const statements: string[] = []
  let inBody = false
  for (const part of blanked.toLowerCase().split(';')) {
    const text = part.trim()
    if (inBody) inBody = text !== 'end'
    else if (text !== '') {
      statements.push(text)
      inBody = opensBody.test(text)
    }
  }
  return statements
}

/** Whether a statement from `normalizeStatements` begins or ends a transaction. */
export const controlsTransaction = (statement: string): boolean =>
  /^(?:begin|start|commit|end|abort|prepare\s+transaction|rollback(?![\s\S]*\bto\b))\b/.test(statement)

/** A name as a quoted identifier of standard SQL. Shared code asks its dialect or adapter instead. */
export const quote = (name: string): string => `"${name.replaceAll('"', '""')}"`
