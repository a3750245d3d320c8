const { PgInstrumentation } = require('@opentelemetry/instrumentation-pg')
const { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } = require('@opentelemetry/sdk-trace-node')

const exporter = new InMemorySpanExporter()
const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] })
provider.register()
new PgInstrumentation().setTracerProvider(provider)

provider.getTracer('app').startActiveSpan('request', async (request) => {
  const statements = await require('./out/traced.cjs').work()
  await provider.forceFlush()
  const spans = exporter.getFinishedSpans().map(({ attributes, status, parentSpanContext }) => ({
    sql: attributes['db.query.text'] ?? attributes['db.statement'],
    failed: status.code === 2,
    inRequest: parentSpanContext?.spanId === request.spanContext().spanId,
  }))
  console.log(JSON.stringify({ statements, spans }))
})
