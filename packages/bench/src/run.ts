import { writeFileSync } from 'node:fs'
import { compile } from './compile.ts'
import { Databases } from './data/databases.ts'
import { installPeers } from './install-peers.ts'
import type { Options, PartName } from './options.ts'
import { adoption } from './parts/adoption.ts'
import { application } from './parts/application.ts'
import { cold } from './parts/cold.ts'
import { counters } from './parts/counters.ts'
import { forms } from './parts/forms.ts'
import { memory } from './parts/memory.ts'
import { mysql } from './parts/mysql.ts'
import type { Outcome, Part } from './parts/part.ts'
import { rebuild } from './parts/rebuild.ts'
import { scaling } from './parts/scaling/index.ts'
import { schemas } from './parts/schemas.ts'
import { select } from './parts/select.ts'
import { stream } from './parts/stream.ts'
import { trees } from './parts/trees.ts'
import { types } from './parts/types.ts'
import { verify } from './parts/verify.ts'
import { workloads } from './parts/workloads.ts'
import { describeRun, describeVersions } from './report/environment.ts'
import { time } from './report/format.ts'
import { around, writeBlock } from './report/page.ts'

const PARTS: Record<PartName, Part> = {
  application,
  select,
  workloads,
  mysql,
  cold,
  memory,
  stream,
  scaling,
  counters,
  forms,
  trees,
  schemas,
  rebuild,
  verify,
  adoption,
  types,
}
const WITH_PEERS: readonly PartName[] = ['application', 'select', 'workloads', 'mysql', 'cold', 'memory']

/** Runs the chosen parts and reports on them. Gives whether every goal that was measured is met. */
export async function run(options: Options, args: readonly string[]): Promise<boolean> {
  // A page that cannot take the results should say so now, and not in ten minutes.
  if (options.write) for (const block of ['versions', ...options.parts]) around(block)
  const usesPeers =
    options.parts.some((name) => WITH_PEERS.includes(name)) && options.contenders.some(({ peer }) => peer)
  if (usesPeers || options.write) installPeers()
  compile()

  const databases = new Databases()
  const outcomes: Outcome[] = []
  const samples: Partial<Record<PartName, unknown>> = {}
  try {
    if (options.write) writeBlock('versions', await describeVersions(databases))
    for (const name of options.parts) {
      console.error(`Running ${name}.`)
      const start = performance.now()
      const dialects = options.dialects.filter((dialect) => (dialect === 'mysql') === (name === 'mysql'))
      const outcome = dialects.length > 0 && (await PARTS[name]({ ...options, dialects }, databases))
      console.error(
        outcome ? `  ${name} took ${time(performance.now() - start)}` : '  nothing to measure with these options',
      )
      if (!outcome) continue
      console.log(`\n${outcome.markdown}\n`)
      outcomes.push(outcome)
      samples[name] = outcome.samples
      if (options.json) writeFileSync(options.json, JSON.stringify(samples))
      if (options.write) writeBlock(name, `${outcome.markdown}\n\n${describeRun(args)}`, outcome.chart)
    }
  } finally {
    await databases.stop()
  }

  const verdicts = outcomes.flatMap((outcome) => outcome.verdicts)
  for (const { goal, measured, met } of verdicts)
    console.log(`${met ? 'met   ' : 'MISSED'} ${goal}; measured ${measured}`)
  return verdicts.every(({ met }) => met)
}
