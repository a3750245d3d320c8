import { connect, createServer } from 'node:net'
import { onTestFinished } from 'vitest'

const READY = Buffer.from('Z\0\0\0\x05')

/** A relay on loopback before the server that `url` names. A test sets its fields to make it misbehave. */
export async function relayTo(url: string) {
  const sockets = []
  const relay = {
    url: '',
    /** Where new connections go. */
    port: Number(new URL(url).port),
    /** How often PostgreSQL has said that it is ready for more. */
    trips: 0,
    /** How often a client has sent something. On MySQL, each time is a round trip. */
    requests: 0,
    cutsNextAnswer: false,
    leadsNextAnswer: Buffer.alloc(0),
    addsToNextAnswer: Buffer.alloc(0),
    /** Lets the login through, and nothing after it. */
    holdsStatements: false,
    /** Makes the open connections dead without telling their clients, as a firewall may. */
    forget() {
      for (const pair of sockets) pair.forgotten = true
    },
    get open() {
      return sockets.filter(({ client }) => !client.destroyed).length
    },
  }
  const listener = createServer({ noDelay: true }, (client) => {
    const server = connect({ port: relay.port, host: new URL(url).hostname, noDelay: true })
    const pair = { client, server, forgotten: false, loggedIn: false }
    sockets.push(pair)
    for (const socket of [client, server]) socket.on('error', () => {})
    client.on('data', (data) => {
      relay.requests++
      if (pair.forgotten) client.destroy()
      else if (!(pair.loggedIn && relay.holdsStatements)) server.write(data)
    })
    server.on('data', (data) => {
      if (data.includes(READY)) {
        pair.loggedIn = true
        relay.trips++
      }
      if (relay.cutsNextAnswer) client.destroy()
      else client.write(Buffer.concat([relay.leadsNextAnswer, data, relay.addsToNextAnswer]))
      relay.leadsNextAnswer = relay.addsToNextAnswer = Buffer.alloc(0)
      relay.cutsNextAnswer = false
    })
    client.on('close', () => server.destroy())
    server.on('close', () => client.end())
  })
  await new Promise<void>((resolve) => listener.listen(0, '127.0.0.1', resolve))
  onTestFinished(() => {
    listener.close()
    for (const { client } of sockets) client.destroy()
  })
  relay.url = Object.assign(new URL(url), { host: `127.0.0.1:${listener.address().port}` }).href
  return relay
}
