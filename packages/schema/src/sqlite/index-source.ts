import { firstGroup, keyword, splitOnCommas, type Token, textOf, tokenize } from './tokens.ts'

/** The parts of a CREATE INDEX statement, as SQLite stores it. */
export class IndexSource {
  readonly unique: boolean
  /** The index's keys, each with its collation and direction. */
  readonly keys: readonly (readonly Token[])[]
  readonly condition: readonly Token[]
  readonly #sql: string
  readonly #name: Token
  readonly #list: Token

  constructor(sql: string) {
    const tokens = tokenize(sql)
    this.#sql = sql
    this.#name = tokens[tokens.findIndex((token) => keyword(token) === 'on') - 1]
    this.#list = firstGroup(tokens) as Token
    this.unique = keyword(tokens[1]) === 'unique'
    this.keys = splitOnCommas(this.#list.children)
    this.condition = tokens.slice(tokens.indexOf(this.#list) + 2)
  }

  get where(): string | undefined {
    return textOf(this.#sql, this.condition) || undefined
  }

  /** A key's text without its direction. */
  expression(at: number): string {
    const key = this.keys[at]
    return textOf(this.#sql, ['asc', 'desc'].includes(keyword(key.at(-1))) ? key.slice(0, -1) : key)
  }

  withName(quoted: string): string {
    return this.#sql.slice(0, this.#name.start) + quoted + this.#sql.slice(this.#name.end)
  }

  withKeys(keys: readonly (readonly Token[])[]): string {
    const list = keys.map((key) => textOf(this.#sql, key)).join(', ')
    return `${this.#sql.slice(0, this.#list.start)}(${list})${this.#sql.slice(this.#list.end)}`
  }
}
