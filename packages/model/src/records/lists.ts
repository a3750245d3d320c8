/** `list`, less the last occurrence of each of `items`. */
export function withoutLast<T>(list: readonly T[], items: readonly T[]): readonly T[] {
  if (items.length === 1) return list.includes(items[0]) ? list.toSpliced(list.lastIndexOf(items[0]), 1) : list
  const counts = new Map<T, number>()
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1)
  const rest = list.toReversed().filter((item) => {
    const count = counts.get(item) ?? 0
    if (count > 0) counts.set(item, count - 1)
    return count === 0
  })
  return rest.reverse()
}

export const tail = <T>(items: readonly T[], count: number): T[] => items.slice(Math.max(items.length - count, 0))
