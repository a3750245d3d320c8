// JSON may hold numbers with more digits than JavaScript keeps. Until such a value is changed, its original text is
// written back.
const longJson = new WeakMap<object, string>()

export function decodeJson(stored: unknown): unknown {
  const value = JSON.parse(stored as string)
  if (typeof value === 'object' && value && /\d{16}/.test(stored as string)) longJson.set(value, stored as string)
  return value
}

export function encodeJson(value: object): string {
  const [text, long] = [JSON.stringify(value), longJson.get(value)]
  return long !== undefined && JSON.stringify(JSON.parse(long)) === text ? long : text
}
