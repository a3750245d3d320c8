import { StatementInvalid } from '@joinery/database'
import { firstGroup, isComma, keyword, sameName, splitOnCommas, type Token, textOf, tokenize } from './tokens.ts'

/** A constraint of a column or of the table. A default and a collation count as constraints too. */
export interface Clause {
  /** Its first keyword: `primary`, `not`, `null`, `unique`, `check`, `default`, `collate`, `references`, `foreign`, `as`. */
  readonly kind: string
  readonly name: string | undefined
  /** The clause's tokens, including `CONSTRAINT name`. */
  readonly tokens: readonly Token[]
  /** The clause's tokens from its first keyword on, without `CONSTRAINT name`. */
  readonly body: readonly Token[]
  /** The column whose definition holds the clause. Undefined for a table constraint. */
  readonly column: string | undefined
}

export interface ColumnSource {
  readonly name: string
  readonly tokens: readonly Token[]
  readonly type: readonly Token[]
  readonly clauses: readonly Clause[]
}

const TABLE_KEYWORDS = ['constraint', 'primary', 'unique', 'check', 'foreign']

function startsColumnClause(tokens: readonly Token[], at: number): boolean {
  const [before, word, after] = [tokens[at - 1], tokens[at], tokens[at + 1]].map(keyword)
  if (['constraint', 'primary', 'unique', 'check', 'collate', 'references', 'not'].includes(word)) return true
  if (word === 'null') return !['not', 'set', 'default'].includes(before)
  if (word === 'default') return before !== 'set'
  if (word === 'deferrable') return before !== 'not'
  if (word === 'generated') return after === 'always'
  return word === 'as' && before !== 'always'
}

/** Splits tokens into what comes before the first clause, and the clauses. */
function splitClauses(tokens: readonly Token[], column: string | undefined): [Token[], Clause[]] {
  const runs: Token[][] = [[]]
  tokens.forEach((token, at) => {
    const run = runs[runs.length - 1]
    const starts = column === undefined ? TABLE_KEYWORDS.includes(keyword(token)) : startsColumnClause(tokens, at)
    const onlyNamed = keyword(run[0]) === 'constraint' && run.length <= 2 && keyword(token) !== 'constraint'
    if (starts && !onlyNamed) runs.push([token])
    else run.push(token)
  })
  const clauses = runs.slice(1).map((run) => {
    const named = keyword(run[0]) === 'constraint'
    const body = named ? run.slice(2) : run
    const [first, second] = body.map(keyword)
    const kind = first === 'generated' ? 'as' : first === 'not' && second === 'deferrable' ? second : (first ?? '')
    return { kind, name: named ? run[1].text : undefined, tokens: run, body, column }
  })
  return [runs[0], clauses]
}

/**
 * A CREATE TABLE statement that can be edited in place. An edit changes only the characters it must, so comments,
 * quoting and clauses that Joinery has no word for all stay as their author wrote them.
 */
export class TableSource {
  readonly sql: string
  readonly columns: readonly ColumnSource[]
  /** The columns' clauses, followed by the table's constraints. */
  readonly clauses: readonly Clause[]
  readonly withoutRowid: boolean
  readonly strict: boolean
  readonly #list: readonly Token[]

  constructor(sql: string) {
    const tokens = tokenize(sql)
    const list = firstGroup(tokens)
    if (!list || keyword(tokens[1]) === 'virtual') {
      throw new StatementInvalid('A virtual table cannot be changed this way. Drop it, and create it again.')
    }
    const items = splitOnCommas(list.children)
    const isConstraint = (item: readonly Token[]): boolean => TABLE_KEYWORDS.includes(keyword(item[0]))
    const suffix = tokens.slice(tokens.indexOf(list) + 1).map(keyword)
    this.sql = sql
    this.#list = list.children
    this.withoutRowid = suffix.includes('without')
    this.strict = suffix.includes('strict')
    this.columns = items
      .filter((item) => !isConstraint(item))
      .map((item) => {
        const [type, clauses] = splitClauses(item.slice(1), item[0].text)
        return { name: item[0].text, tokens: item, type, clauses }
      })
    this.clauses = [
      ...this.columns.flatMap((column) => column.clauses),
      // SQLite lets the commas between table constraints be left out.
      ...items.filter(isConstraint).flatMap((item) => splitClauses(item, undefined)[1]),
    ]
  }

  column(name: string): ColumnSource {
    const column = this.columns.find((each) => sameName(each.name, name))
    if (!column)
      throw new StatementInvalid(`The column "${name}" is not in the table's definition. Change it with execute.`)
    return column
  }

  /** What is inside a clause's parentheses. */
  expression(clause: Clause): string {
    return textOf(this.sql, firstGroup(clause.body)?.children ?? [])
  }

  addColumn(definition: string): TableSource {
    return this.#insertAfter(this.columns[this.columns.length - 1].tokens, `, ${definition}`)
  }

  addConstraint(definition: string): TableSource {
    return this.#insertAfter(this.#list, `, ${definition}`)
  }

  addClause(name: string, text: string): TableSource {
    return this.#insertAfter(this.column(name).tokens, ` ${text}`)
  }

  setType(name: string, type: string): TableSource {
    const column = this.column(name)
    if (column.type.length === 0) return this.#insertAfter(column.tokens.slice(0, 1), ` ${type}`)
    return this.replace(column.type, type)
  }

  /**
   * Replaces a column's clauses of one kind with `text`, or appends `text` if there is none. Undefined removes them.
   */
  setClause(name: string, kind: string, text: string | undefined): TableSource {
    const column = this.column(name)
    const [first, ...more] = column.clauses.filter((clause) => clause.kind === kind)
    if (more.length > 0) return this.remove(first.tokens).setClause(name, kind, text)
    if (text === undefined) return first ? this.remove(first.tokens) : this
    return first ? this.replace(first.body, text) : this.addClause(name, text)
  }

  /** Removes every clause that passes the test. */
  removeClauses(test: (clause: Clause) => boolean): TableSource {
    const clause = this.clauses.find(test)
    return clause ? this.removeClause(clause).removeClauses(test) : this
  }

  removeClause(clause: Clause): TableSource {
    // The DEFERRABLE is removed too, since it would otherwise apply to the previous foreign key.
    const deferral = this.deferralOf(clause)
    return (deferral ? this.remove(deferral.tokens) : this).remove(clause.tokens)
  }

  /** In a column, DEFERRABLE is a clause of its own, which belongs to the last REFERENCES before it. */
  deferralOf(clause: Clause): Clause | undefined {
    if (clause.kind !== 'references') return undefined
    const later = this.clauses.slice(this.clauses.indexOf(clause) + 1)
    const next = later.find(({ kind }) => kind === 'references' || kind === 'deferrable')
    return next?.kind === 'deferrable' ? next : undefined
  }

  replace(tokens: readonly Token[], text: string): TableSource {
    const [before, after] = [this.sql.slice(0, tokens[0].start), this.sql.slice(tokens[tokens.length - 1].end)]
    return new TableSource(join(join(before, text), after))
  }

  /** Removes a run of tokens, and a comma too if they were a whole item of the list. */
  remove(tokens: readonly Token[]): TableSource {
    const [{ start }, { end }] = [tokens[0], tokens[tokens.length - 1]]
    const previous = this.#list.findLast((token) => token.end <= start)
    const next = this.#list.find((token) => token.start >= end)
    const gap = this.sql.slice(previous?.end ?? start, start)
    // The line break after a comment has to stay.
    const keptGap = gap.trim() === '' ? '' : gap.replace(/[ \t]+$/, '')
    let [before, after] = [this.sql.slice(0, previous?.end ?? start), this.sql.slice(end)]
    if (isComma(previous) && (!next || isComma(next))) before = before.slice(0, -1)
    else if (!previous && next && isComma(next)) after = this.sql.slice(end, next.start) + this.sql.slice(next.end)
    return new TableSource(join(before + keptGap, after))
  }

  #insertAfter(tokens: readonly Token[], text: string): TableSource {
    const { end } = tokens[tokens.length - 1]
    return new TableSource(join(this.sql.slice(0, end) + text, this.sql.slice(end)))
  }
}

/** Two pieces of SQL, with a space between them where they would otherwise run into one token. */
function join(left: string, right: string): string {
  const sticky = /^[\w$'"`\x80-\uffff]{2}$/
  return sticky.test(left.slice(-1) + right.slice(0, 1)) ? `${left} ${right}` : left + right
}
