export function time(ms: number): string {
  const [value, unit] = ms < 1 ? [ms * 1000, 'µs'] : ms < 1000 ? [ms, 'ms'] : [ms / 1000, 's']
  return `${Number(value.toPrecision(3))} ${unit}`
}

export const times = (ratio: number): string => ratio.toFixed(ratio < 10 ? 2 : 1)
export const count = (value: number): string => Math.round(value).toLocaleString('en-US')
export const megabytes = (bytes: number): string => `${count(bytes / 2 ** 20)} MB`

/** A Markdown table, padded to read well in a terminal too. The columns after the first `labels` hold figures. */
export function table(head: readonly string[], rows: readonly (readonly string[])[], labels = 1): string {
  const widths = head.map((_, at) => Math.max(3, ...[head, ...rows].map((row) => row[at].length)))
  const rule = widths.map((width, at) => (at < labels ? '-'.repeat(width) : `${'-'.repeat(width - 1)}:`))
  const pad = (cell: string, at: number): string => (at < labels ? cell.padEnd(widths[at]) : cell.padStart(widths[at]))
  return [head, rule, ...rows].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n')
}

export const section = (title: string, ...blocks: string[]): string => [`### ${title}`, ...blocks].join('\n\n')
