import {
  CheckViolation,
  InvalidArgument,
  InvalidForeignKey,
  isValueError,
  NotNullViolation,
  RecordInvalid,
  RecordNotUnique,
} from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import { addIssue, errorOfOwner, invalid } from '../records/errors.ts'
import type { Model } from '../types/forward.ts'
import type { Form } from './form.ts'

// A save may fail deep in its members. As the error passes each record on its way out, that is noted here, so that
// `submit` can tell which row of the form it is about.

export type Cause =
  | { readonly is: 'save'; readonly record: Model; readonly form: Form | undefined }
  | { readonly is: 'destroy'; readonly record: Model }
  | { readonly is: 'links'; readonly record: Model; readonly association: Association }
  /** The program's own code threw it, or called what did. */
  | { readonly is: 'program' }

const causes = new WeakMap<object, Cause[]>()

/** The saves, destroys, edits of links and hooks that the error has passed through, the innermost first. */
export const causesOf = (error: unknown): readonly Cause[] => causes.get(error as object) ?? []

/** Notes that the error has passed through `cause`, and gives it back to be thrown again. */
export function blame(error: unknown, cause: Cause): unknown {
  if (error instanceof Error) causes.set(error, [...causesOf(error), cause])
  return error
}

/** Whether the database or a plugin has refused a write for the values in it. */
export const isAboutValues = (error: unknown): boolean =>
  isValueError(error) ||
  (error instanceof InvalidArgument && error.property !== undefined) ||
  [RecordNotUnique, InvalidForeignKey, NotNullViolation, CheckViolation].some((each) => error instanceof each)

/** Makes the issues of a nested row's member issues of its owner. */
export function addIssuesOfRow(owner: Model, form: Form, member: Model, issues: RecordInvalid['issues']): void {
  const steps = form.stepsTo(member)
  for (const issue of issues) addIssue(owner, { ...issue, path: [...steps, ...issue.path] })
}

/** Waits for the writes of one of the owner's associations. An invalid record among them makes the owner invalid. */
export async function blamingAssociation(
  owner: Model,
  association: Association,
  form: Form | undefined,
  work: Promise<void>,
): Promise<void> {
  try {
    await work
  } catch (error) {
    blame(error, { is: 'links', record: owner, association })
    if (!(error instanceof RecordInvalid) || form?.places.get(error.record as Model)?.owner !== owner)
      throw errorOfOwner(owner, association, error)
    addIssuesOfRow(owner, form, error.record as Model, error.issues)
    throw invalid(owner)
  }
}
