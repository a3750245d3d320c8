import type { Edge, Member } from './dependency-queries.ts'

/** Which of a schema's parts, and of the members of its tables and domains, need which. */
export class DependencyGraph {
  /** The members that are no part by themselves, and that their table or domain can do without. */
  readonly members = new Map<string, Member>()
  readonly #parts: ReadonlySet<string>
  readonly #wholes = new Map<string, string>()
  readonly #needs = new Map<string, Set<string>>()
  readonly #dependents = new Map<string, Set<string>>()
  readonly #owners = new Map<string, string>()

  /** `parts` has the keys of all that was read, in the order to prefer. `divisible` has those of tables and domains. */
  constructor(
    parts: ReadonlySet<string>,
    divisible: ReadonlySet<string>,
    members: readonly Member[],
    edges: readonly Edge[],
  ) {
    this.#parts = parts
    const copies = new Set<string>()
    for (const member of members.filter(({ key }) => !parts.has(key))) {
      if (member.isCopy) copies.add(member.key)
      if (divisible.has(member.whole) && !member.isCopy) this.members.set(member.key, member)
      else this.#wholes.set(member.key, member.whole)
    }
    for (const { key, needs, type } of edges) {
      if (type === 'e' || (/^(i|owned)$/.test(type) && !this.#wholes.has(key))) this.#wholes.set(key, needs)
    }
    for (const { key, whole } of this.members.values()) this.#add(key, whole)
    // A key such as `comment of pg_class:1` stands for something that is set on another object.
    const settings = new Map<string, string>()
    for (const key of parts) {
      const [, subject] = / of (pg_\w+:[\d.]+)$/.exec(key) ?? []
      if (subject) this.#own(key, this.#nodeOf(subject))
      if (subject && copies.has(subject)) settings.set(subject, key)
    }
    for (const edge of edges) {
      // What a partition's own default needs is the need of the statement that sets it.
      const setting = settings.get(edge.key)
      if (setting) this.#add(setting, this.#nodeOf(edge.needs))
      const [key, needs] = [this.#nodeOf(edge.key), this.#nodeOf(edge.needs)]
      const isInExtension = key !== edge.key && key.startsWith('pg_extension:')
      const isInCopy = copies.has(edge.key) || copies.has(`${this.#wholes.get(edge.key)}`)
      if (isInExtension || isInCopy || !this.#has(key)) continue
      // A function that calls itself in a BEGIN ATOMIC body cannot be created by one statement.
      if (key === needs && !(edge.key === edge.needs && key.startsWith('pg_proc:'))) continue
      // A sequence goes with its column, but is created before it.
      if (edge.type === 'owned') this.#own(key, needs, { comesAfter: false })
      else if (edge.type === 'a' && needs.startsWith('pg_class:') && parts.has(key)) this.#own(key, needs)
      else this.#add(key, needs)
    }
  }

  /** What is needed, but was not read: an ignored table, for one. */
  missing(): string[] {
    return [...this.#dependents.keys()].filter((key) => !this.#has(key))
  }

  /** The object that this one is attached to, as a trigger is to its table. */
  ownerOf(key: string): string | undefined {
    return this.members.get(key)?.whole ?? this.#owners.get(key)
  }

  /** The given keys and all that needs them, each with the key that it needs. */
  withDependents(keys: Iterable<string>, follows = (_key: string) => true): Map<string, string | undefined> {
    const found = new Map<string, string | undefined>([...keys].map((key) => [key, undefined]))
    for (const key of found.keys()) {
      for (const other of this.#dependents.get(key) ?? [])
        if (!found.has(other) && follows(other)) found.set(other, key)
    }
    return found
  }

  /**
   * Orders the parts that are not left out, so that each comes after what it needs. A member that needs something which
   * in turn needs its table is taken out of the table, and gets a place of its own. `circular` has what no order can build.
   */
  sort(leftOut: { has(key: string): boolean }): { order: string[]; circular: string[] } {
    const isMember = (key: string): boolean => this.members.has(key) && !leftOut.has(key)
    const inCycles = this.#components(leftOut, new Set()).flatMap((group, at) =>
      group.length > 1 ? group.map((key) => [key, at] as const) : [],
    )
    const cycleOf = new Map(inCycles)
    const closesCycle = ({ key, whole, kind }: Member): boolean =>
      cycleOf.has(whole) &&
      isMember(key) &&
      kind !== 'column' &&
      kind !== 'foreign key' &&
      [...(this.#needs.get(key) ?? [])]
        .map((other) => this.members.get(other)?.whole ?? other)
        .some((other) => other !== whole && cycleOf.get(other) === cycleOf.get(whole))
    const closing = [...this.members.values()].filter(closesCycle).map(({ key }) => key)
    const groups = this.#components(leftOut, new Set(this.withDependents(closing, isMember).keys()))
    const isCircular = (group: string[]): boolean =>
      group.length > 1 || this.#needs.get(group[0])?.has(group[0]) === true
    return { order: groups.flat(), circular: groups.filter(isCircular).flat() }
  }

  /** Tarjan's strongly connected components, each after those that it needs. A member counts as its table unless it is `separate`. */
  #components(leftOut: { has(key: string): boolean }, separate: ReadonlySet<string>): string[][] {
    const byName = (key: string): string => `${this.members.get(key)?.kind} ${this.members.get(key)?.name}`
    const place = (key: string): string => (separate.has(key) ? key : (this.members.get(key)?.whole ?? key))
    const later = new Map<string, Set<string>>()
    for (const key of [...separate].sort((a, b) => (byName(a) < byName(b) ? -1 : 1)))
      addTo(later, `${this.ownerOf(key)}`, key)
    const keys = [...this.#parts].flatMap((key) => [key, ...(later.get(key) ?? [])]).filter((key) => !leftOut.has(key))
    const positions = new Map(keys.map((key, at) => [key, at]))
    const needed = new Map(keys.map((key) => [key, new Set<string>()]))
    for (const [key, others] of this.#needs) {
      // Foreign keys are added after all tables.
      if (leftOut.has(key) || (this.members.get(key)?.kind === 'foreign key' && !separate.has(key))) continue
      for (const other of others) needed.get(place(key))?.add(place(other))
    }
    const groups: string[][] = []
    const stack: string[] = []
    const depths = new Map<string, number>()
    const visit = (key: string): number => {
      const known = depths.get(key)
      if (known !== undefined) return known
      const depth = stack.push(key) - 1
      depths.set(key, depth)
      const others = [...(needed.get(key) ?? [])].sort((a, b) => Number(positions.get(a)) - Number(positions.get(b)))
      const lowest = others.reduce((least, other) => Math.min(least, visit(other)), depth)
      if (lowest < depth) return lowest
      const group = stack.splice(depth)
      for (const each of group) depths.set(each, Infinity)
      groups.push(group)
      return Infinity
    }
    for (const key of keys) visit(key)
    return groups
  }

  #has(key: string): boolean {
    return this.#parts.has(key) || this.members.has(key)
  }

  /** The part or member whose statements create an object, such as a table for its row type. */
  #nodeOf(key: string): string {
    if (this.#has(key)) return key
    const whole = this.#wholes.get(key) ?? key.replace(/\.-?\d+$/, '')
    return whole === key ? key : this.#nodeOf(whole)
  }

  #own(key: string, owner: string, { comesAfter = true } = {}): void {
    this.#owners.set(key, owner)
    if (comesAfter) this.#add(key, owner)
    else addTo(this.#dependents, owner, key)
  }

  #add(key: string, needs: string): void {
    addTo(this.#needs, key, needs)
    addTo(this.#dependents, needs, key)
  }
}

function addTo(sets: Map<string, Set<string>>, key: string, value: string): void {
  sets.set(key, (sets.get(key) ?? new Set<string>()).add(value))
}
