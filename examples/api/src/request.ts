import type { Context } from 'hono'
import { HTTPException } from 'hono/http-exception'

/** The pattern of an id in a path. Other text then matches no route, and is a 404. */
export const ID = '{[0-9]{1,15}}'

export const badRequest = (message: string): HTTPException => new HTTPException(400, { message })

/** The body, as JSON or a form. `permit` takes either. */
export async function bodyOf({ req }: Context): Promise<unknown> {
  const isJson = req.header('content-type')?.includes('json')
  try {
    return await (isJson ? req.json() : req.formData())
  } catch {
    throw badRequest('The body cannot be read. Send JSON or a form, with its Content-Type.')
  }
}

/** A whole number from the query string, if it is there. */
export function numberOf({ req }: Context, name: string, min = 0, max = 1_000_000_000): number | undefined {
  const text = req.query(name)
  if (!text) return undefined
  const value = Number(text)
  if (/^\d+$/.test(text) && value >= min && value <= max) return value
  throw badRequest(`${name} is "${text}". Pass a whole number from ${min} to ${max}.`)
}
