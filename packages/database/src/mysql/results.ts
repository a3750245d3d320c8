import type { Result, Row, Statement } from '../driver/driver.ts'
import { narrowInteger } from '../values/codec.ts'
import { decodeDate, decodeDatetime, decodeTime } from './storage.ts'
import { type Answer, type ResultColumn, TYPE } from './wire.ts'

type Convert = (value: never) => unknown

// mysql2 gives text for an integer that a number cannot hold.
const readBigint = (value: number | string): unknown =>
  typeof value === 'string' ? narrowInteger(BigInt(value)) : value

const readBits = (value: Buffer): unknown => narrowInteger(BigInt(`0x0${value.toString('hex')}`))

/** The shortest decimal that means the same four bytes: 0.1, and not 0.10000000149011612. */
export function shortestFloat(value: number): number {
  for (let digits = 1; digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits))
    if (Math.fround(short) === value) return short
  }
  return value
}

/** A raw query has no column to name in an error, so a value that cannot be read is given as its text. */
const orText =
  (decode: (text: string) => unknown) =>
  (text: string): unknown => {
    try {
      return decode(text)
    } catch {
      return text
    }
  }

const STORED: Record<number, Convert> = { [TYPE.bigint]: readBigint, [TYPE.bit]: readBits, [TYPE.float]: shortestFloat }
const RAW: Record<number, Convert> = {
  ...STORED,
  [TYPE.timestamp]: orText(decodeDatetime),
  [TYPE.datetime]: orText(decodeDatetime),
  [TYPE.date]: orText(decodeDate),
  [TYPE.time]: decodeTime,
  [TYPE.json]: orText(JSON.parse),
}

function convertRows(rows: Row[], columns: readonly ResultColumn[], converters: Record<number, Convert>): void {
  for (let at = 0; at < columns.length; at++) {
    const convert = converters[columns[at].type]
    if (convert) for (const row of rows) if (row[at] !== null) row[at] = convert(row[at] as never)
  }
}

export function toResult({ raw, stored, flat, kind }: Statement, answer: Answer, insertIdStep: number): Result {
  const { rows, columns, header } = answer
  if (columns) {
    convertRows(rows, columns, raw && !stored ? RAW : STORED)
    return {
      rows: flat ? rows.map(([value]) => value as Row) : rows,
      // MariaDB answers a write with RETURNING as it does a SELECT, with no count.
      changes: kind === 'read' ? 0 : rows.length,
      columns: raw ? columns.map(({ name }) => name) : undefined,
    }
  }
  const { affectedRows = 0, insertId = 0, info = '' } = header ?? {}
  // An UPDATE counts the rows that it changed. As on the other databases, a row that already had the values counts too.
  const matched = info === '' ? undefined : /^Rows matched: (\d+)/.exec(info)?.[1]
  return {
    rows,
    changes: Number(matched ?? affectedRows),
    insertId: insertId === 0 ? undefined : insertId > 0 && typeof insertId === 'number' ? insertId : unsigned(insertId),
    insertIdStep,
  }
}

/** mysql2 reads the id as signed, though a generated one never is. */
const unsigned = (id: number | string): number | bigint => narrowInteger(BigInt.asUintN(64, BigInt(id)))
