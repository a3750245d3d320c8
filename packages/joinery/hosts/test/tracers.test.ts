import { expect, it } from 'vitest'
import { postgres } from '../../../testkit/src/index.ts'
import { App } from './app.ts'

/** The lines of JSON that the script prints. */
async function trace(script: string, env = {}) {
  const app = new App('scripts')
  await app.compile('traced', { format: 'cjs' })
  const output = await app.run([script], { ...(await app.migrate(postgres)), ...env })
  return output
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
}

function expectEveryStatement(statements: string[], spans: { sql: string; failed: boolean; inRequest: boolean }[]) {
  expect(statements.length).toBeGreaterThan(8)
  // A tracer also sees the statements that set up a connection and read the catalog.
  const reported = spans.filter(({ sql }) => statements.includes(sql))
  const expected = statements.map((sql) => ({ sql, failed: sql.includes('nowhere'), inRequest: true }))
  expect(reported).toEqual(expected)
}

it("gives OpenTelemetry's pg instrumentation a finished span for each statement", async () => {
  const [{ statements, spans }] = await trace('opentelemetry.cjs')
  expectEveryStatement(statements, spans)
})

it('gives dd-trace a finished span for each statement', async () => {
  const [{ statements }, ...lines] = await trace('datadog.cjs', {
    DD_CRASHTRACKING_ENABLED: 'false',
    DD_INSTRUMENTATION_TELEMETRY_ENABLED: 'false',
    DD_REMOTE_CONFIGURATION_ENABLED: 'false',
  })
  const all = lines.flatMap(({ traces }) => traces.flat())
  const request = all.find(({ name }) => name === 'request')
  const spans = all.map((span) => ({
    sql: span.resource,
    failed: span.error === 1,
    inRequest: span.parent_id === request.span_id,
  }))
  expectEveryStatement(statements, spans)
})
