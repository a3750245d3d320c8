let clock = 0

/** Orders the reads and writes of links in this process, so that each can tell whether another came in between. */
export const tick = (): number => ++clock
export const now = (): number => clock
