import type { StoredForms } from './catalog-types.ts'

let found = 0

/** Changes whenever a column turns out to hold values in several forms. SQL that was built before may be wrong for it. */
export const mixedFormsFound = (): number => found

export function noteMixed(forms: StoredForms | undefined): void {
  if (!forms || forms.mixed) return
  forms.mixed = true
  found++
}
