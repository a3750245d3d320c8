/** FNV-1a: 32 bits that are the same in every process. */
export function hashOf(text: string): number {
  let sum = 0x811c9dc5
  for (let at = 0; at < text.length; at++) sum = Math.imul(sum ^ text.charCodeAt(at), 0x1000193)
  return sum >>> 0
}
