// Loaded into every host. Their telemetry and update checks are turned off, and this stops any that was missed.
const { Socket } = require('node:net')

const connect = Socket.prototype.connect
Socket.prototype.connect = function (...args) {
  const [first, second] = args.flat()
  const host = typeof first === 'object' ? first.host : second
  if (typeof host !== 'string' || ['localhost', '127.0.0.1', '::1'].includes(host)) return connect.apply(this, args)
  process.nextTick(() => this.destroy(new Error(`The tests stay on loopback, but a host asked for ${host}.`)))
  return this
}
