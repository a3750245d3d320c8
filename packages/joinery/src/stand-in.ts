const FORWARDED = [
  'apply',
  'construct',
  'defineProperty',
  'deleteProperty',
  'get',
  'getPrototypeOf',
  'has',
  'ownKeys',
  'set',
] as const

const standIns = new Map<string, object>()

/**
 * Stands for the class or function `name` of a module, which is loaded at its first use. A getter would not do, since
 * an ES module that imports the package reads all its exports at once.
 */
export function standIn(name: string, load: () => Record<string, object>): object {
  let loaded: object | undefined
  const real = (): object => (loaded ??= load()[name])
  const handler: ProxyHandler<object> = {
    getOwnPropertyDescriptor(_, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(real(), key)
      // A proxy may call a property fixed only if its target has it too.
      return descriptor && { ...descriptor, configurable: true }
    },
  }
  for (const trap of FORWARDED) {
    handler[trap] = (_: object, ...args: unknown[]) =>
      Reflect.apply(Reflect[trap], undefined, [real(), ...args.map((each) => (each === proxy ? real() : each))])
  }
  // A bound function can be called and constructed, and has no `prototype` that the proxy would have to agree with.
  const target = Object.defineProperty(Object.bind(null), 'name', { value: name })
  const proxy = standIns.get(name) ?? new Proxy(target, handler)
  standIns.set(name, proxy)
  return proxy
}
