// The log exporter prints each finished trace as a line of JSON, so that no agent is needed.
const tracer = require('dd-trace').init({ experimental: { exporter: 'log' }, startupLogs: false })

tracer.trace('request', async () =>
  console.log(JSON.stringify({ statements: await require('./out/traced.cjs').work() })),
)
