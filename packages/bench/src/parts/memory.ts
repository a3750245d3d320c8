import { FLOOR, JOINERY, runningOn } from '../contenders.ts'
import { DIALECT_TITLES } from '../data/dialects.ts'
import { standardSeed } from '../data/seeds.ts'
import { GOALS, type Verdict } from '../goals.ts'
import { runChild } from '../processes.ts'
import { byContender } from '../report/by-contender.ts'
import { count, section } from '../report/format.ts'
import type { Part } from './part.ts'

/** The bytes of a loaded record beyond its values. */
export const memory: Part = async (options, databases) => {
  const samples: Record<string, Record<string, number>> = {}
  const verdicts: Verdict[] = []
  for (const dialect of options.dialects) {
    const bytes: Record<string, number> = {}
    await databases.with(dialect, standardSeed(dialect), async (store) => {
      const { address } = store.open()
      for (const { name, module } of [FLOOR, ...runningOn(dialect, options.contenders)]) {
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
  }
  const figures = byContender(options, ({ name }, dialect) => samples[dialect][name], count)
  return {
    markdown: section('Memory', 'Bytes for each loaded person, beyond its six values.', figures),
    verdicts,
    samples,
  }
}
