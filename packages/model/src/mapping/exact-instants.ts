// Two keys may differ in microseconds alone, which a Date cannot hold. So a Date that stands for a record's own key is
// paired with the stored text, and finds that one row.
const texts = new WeakMap<Date, unknown>()

export function exactInstant(date: Date, stored: unknown): Date {
  texts.set(date, stored)
  return date
}

export const storedTextOf = (date: Date): unknown => texts.get(date)
