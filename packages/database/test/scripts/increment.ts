// Reads a counter and writes it back, one higher, in each of many transactions.
import { setImmediate } from 'node:timers/promises'
import { connect, sql } from '@joinery/database'

const [url, times] = process.argv.slice(2)
const db = await connect(url)
await db.query('update counter set ready = ready + 1')
while ((await db.query('select ready >= expected as go from counter'))[0].go === 0) await setImmediate()
for (let time = 0; time < Number(times); time++) {
  await db.transaction(async () => {
    const [{ n }] = await db.query<{ n: number }>('select n from counter')
    await setImmediate()
    await db.query(sql`update counter set n = ${n + 1}`)
  })
}
await db.close()
