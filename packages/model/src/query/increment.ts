declare const INCREMENT: unique symbol

/** What `increment` gives. No JSON or form data can be one. */
export class Increment {
  declare readonly [INCREMENT]: true
  /** @internal */
  readonly by: unknown

  /** @internal */
  constructor(by: unknown) {
    this.by = by
  }
}

/** A value for `update` and `updateAll` that the database adds to the column, so that no count is lost. NULL counts as 0. */
export const increment = (by: number | bigint | string = 1): Increment => new Increment(by)
