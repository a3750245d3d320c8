// Loaded into each process of the service, which itself knows nothing of the load.
import { setTimeout as sleep } from 'node:timers/promises'

export interface Memory {
  heapBytes: number
  rssBytes: number
}

process.on('message', async () => {
  // What a finalizer holds, as those of fetch's streams do, is freed only by a collection after it has run.
  for (let round = 0; round < 3; round++) {
    await sleep(20)
    globalThis.gc?.()
  }
  const { heapUsed, rss } = process.memoryUsage()
  process.send?.({ heapBytes: heapUsed, rssBytes: rss } satisfies Memory)
})
// The service ends with the run that started it, and the channel alone does not keep it alive.
process.on('disconnect', () => process.exit(1))
process.channel?.unref()
