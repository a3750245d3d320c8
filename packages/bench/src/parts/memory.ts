import { BASELINE, DRIZZLE, JOINERY, runningOn, SELECTION } from '../contenders.ts'
import { DIALECT_TITLES } from '../data/dialects.ts'
import { standardSeed } from '../data/seeds.ts'
import { GOALS, type Verdict } from '../goals.ts'
import { runChild } from '../processes.ts'
import { byContender } from '../report/by-contender.ts'
import { count, section } from '../report/format.ts'
import type { Part } from './part.ts'

/** Rows of one layout are measured this far apart, and the next larger layout has 8 more. */
const NOISE_BYTES = 4

/** The bytes of a loaded record beyond its values. */
export const memory: Part = async (options, databases) => {
  const contenders = options.contenders.flatMap((each) => (each === JOINERY ? [each, SELECTION] : [each]))
  const samples: Record<string, Record<string, number>> = {}
  const verdicts: Verdict[] = []
  for (const dialect of options.dialects) {
    const bytes: Record<string, number> = {}
    await databases.with(dialect, standardSeed(dialect), async (store) => {
      const { address } = store.open()
      for (const { name, module } of [BASELINE, ...runningOn(dialect, contenders)]) {
        bytes[name] = Math.round(await runChild<number>('memory', { module, address }, ['--expose-gc']))
      }
    })
    samples[dialect] = bytes
    if (JOINERY.name in bytes) {
      verdicts.push({
        goal: `${DIALECT_TITLES[dialect]}, a record beyond its values: at most ${GOALS.recordBytes} bytes`,
        measured: `${count(bytes[JOINERY.name])} bytes`,
        met: bytes[JOINERY.name] <= GOALS.recordBytes,
      })
    }
    if (SELECTION.name in bytes && DRIZZLE.name in bytes) {
      verdicts.push({
        goal: `${DIALECT_TITLES[dialect]}, a selected row: no larger than Drizzle's`,
        measured: `${count(bytes[SELECTION.name])} bytes, against ${count(bytes[DRIZZLE.name])}`,
        met: bytes[SELECTION.name] <= bytes[DRIZZLE.name] + NOISE_BYTES,
      })
    }
  }
  const figures = byContender({ ...options, contenders }, ({ name }, dialect) => samples[dialect][name], count)
  return {
    markdown: section('Memory', 'Bytes for each loaded person, beyond its six values.', figures),
    verdicts,
    samples,
  }
}
