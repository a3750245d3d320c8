let columns = 0
const mixedColumns = new Set<number>()

/** What is known about the storage formats of one column's values. */
export class StoredFormats {
  /** Identifies the column in calls of the SQL function `joinery_mixed`, which reports a value in another format. */
  readonly id = ++columns
  /** The default format: most rows have it, and new values get it. Undefined means Joinery's own format. */
  readonly defaultFormat: 'iso' | 'milliseconds' | 'seconds' | 'letters' | undefined

  constructor(defaultFormat?: StoredFormats['defaultFormat']) {
    this.defaultFormat = defaultFormat
  }

  /** A row in another format has been seen. False is no guarantee, since any program may write one at any time. */
  get mixed(): boolean {
    return mixedColumns.has(this.id)
  }
}

/**
 * A counter that grows whenever a column is found to hold mixed formats. SQL that was built earlier may then be wrong.
 */
export const mixedFormatsVersion = (): number => mixedColumns.size

export function markMixedFormats(formats: Pick<StoredFormats, 'id'> | undefined): void {
  if (formats) mixedColumns.add(formats.id)
}
