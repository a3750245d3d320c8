/** A text without case, accents and trailing spaces. Texts that a collation calls equal nearly always give the same. */
export const foldedText = (text: string): string =>
  text.normalize('NFKD').replace(/\p{M}/gu, '').toUpperCase().trimEnd()
