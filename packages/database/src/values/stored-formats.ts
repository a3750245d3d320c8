let columns = 0
const mixedColumns = new Set<number>()

/** What is known of the forms that one column's values have. */
export class StoredFormats {
  /** Names the column in a statement that tells of a value in another form. */
  readonly id = ++columns
  /** The form that most rows have, and that new values get. Joinery's own, if absent. */
  readonly usual: 'iso' | 'milliseconds' | 'seconds' | 'letters' | undefined

  constructor(usual?: StoredFormats['usual']) {
    this.usual = usual
  }

  /** A row with another form has been met. False promises nothing, since any program may write one at any time. */
  get mixed(): boolean {
    return mixedColumns.has(this.id)
  }
}

/** Changes whenever a column turns out to hold values in several forms. SQL that was built before may be wrong for it. */
export const mixedFormsFound = (): number => mixedColumns.size

export function noteMixed(forms: Pick<StoredFormats, 'id'> | undefined): void {
  if (forms) mixedColumns.add(forms.id)
}
