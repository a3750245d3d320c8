import type { Context } from 'hono'
import { HTTPException } from 'hono/http-exception'
import {
  AssociationTypeMismatch,
  ConnectionError,
  InvalidArgument,
  InvalidForeignKey,
  RecordInvalid,
  RecordNotFound,
  RecordNotUnique,
} from 'joinery'

/** The one place where errors become responses, so that the routes catch nothing. */
export function errorResponse(error: Error, c: Context): Response {
  if (error instanceof HTTPException) return c.json({ error: error.message }, error.status)
  if (error instanceof RecordNotFound) return c.json({ error: error.message }, 404)
  if (error instanceof RecordInvalid) return c.json({ error: error.message, errors: error.errors }, 422)
  // A value that its column cannot take, such as "12abc" for an age.
  if (error instanceof InvalidArgument && error.property) {
    return c.json({ error: error.message, errors: { [error.property]: ['is invalid'] } }, 422)
  }
  if (error instanceof InvalidArgument || error instanceof AssociationTypeMismatch) {
    return c.json({ error: error.message }, 422)
  }
  // Validation had passed when another request took the email, or removed the building.
  if (error instanceof RecordNotUnique || error instanceof InvalidForeignKey) {
    return c.json({ error: 'Another request has just changed this data. Read it, and try again.' }, 409)
  }
  // The messages of the rest name servers and tables, so they go to the log.
  if (error instanceof ConnectionError) {
    console.warn(error.message)
    return c.json({ error: 'The database is unavailable.', mayHaveCommitted: error.mayHaveCommitted }, 503)
  }
  console.error(error)
  return c.json({ error: 'The request failed. The cause is in the log of the service.' }, 500)
}
