// Loaded into each process of the service, which itself knows nothing of the load.
export interface Memory {
  heapBytes: number
  rssBytes: number
}

process.on('message', () => {
  globalThis.gc?.()
  const { heapUsed, rss } = process.memoryUsage()
  process.send?.({ heapBytes: heapUsed, rssBytes: rss } satisfies Memory)
})
// The service ends with the run that started it, and the channel alone does not keep it alive.
process.on('disconnect', () => process.exit(1))
process.channel?.unref()
