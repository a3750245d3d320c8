import { expect, it } from 'vitest'
import { formatInstant, formatIso } from '../src/values/time.ts'

const DAY = 86_400_000

it('writes each day of the calendar as a Date does', () => {
  const wrong = []
  // The calendar repeats every 400 years. The other spans are where a year has other than four digits.
  for (const [first, last] of [
    ['1800', '2201'],
    ['-000002', '0003'],
    ['9998', '+010002'],
  ]) {
    for (let time = Date.parse(`${first}-01-01T23:59:59.007Z`); time < Date.parse(`${last}-01-01`); time += DAY)
      if (formatIso(time) !== new Date(time).toISOString()) wrong.push(new Date(time))
  }
  expect(wrong).toEqual([])
})

it('writes one instant after another', () => {
  expect([0, 0, 1, -1, 0].map(formatInstant)).toEqual([
    '1970-01-01 00:00:00',
    '1970-01-01 00:00:00',
    '1970-01-01 00:00:00.001000',
    '1969-12-31 23:59:59.999000',
    '1970-01-01 00:00:00',
  ])
})
