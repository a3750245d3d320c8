import { checkOptions, didYouMean, InvalidArgument, isPlainObject, show } from '@joinery/database'
import type { RawBuilder } from 'kysely'
import type * as Options from './options.ts'

/** Throws unless the value suits the option or argument that `subject` names. */
export type Rule = (value: unknown, subject: string) => void
/** A rule for each option, so that an option added to a type without a rule does not compile. */
export type Rules<Shape> = { readonly [Key in keyof Shape]-?: Rule }

export function isExpression(value: unknown): value is RawBuilder<unknown> {
  return typeof value === 'object' && value !== null && 'isRawBuilder' in value && 'toOperationNode' in value
}

export function isSelect(value: unknown): value is Options.SelectQuery {
  return typeof value === 'object' && value !== null && 'isSelectQueryBuilder' in value && 'toOperationNode' in value
}

const rule =
  (expected: string, test: (value: unknown) => boolean): Rule =>
  (value, subject) => {
    if (!test(value)) throw new InvalidArgument(`${subject} must be ${expected}, but got ${show(value)}.`)
  }

// Both databases end a statement at a NUL character.
const isText = (value: unknown): value is string => typeof value === 'string' && !value.includes('\0')
const isName = (value: unknown): boolean => isText(value) && value.trim() !== ''
const isNameList = (value: unknown): value is string[] =>
  Array.isArray(value) && value.length > 0 && Array.from(value).every(isName)
// PostgreSQL limits an enum's label to 63 bytes.
const isLabel = (value: unknown): boolean => isText(value) && Buffer.byteLength(value) <= 63

export const name = rule('a name', isName)
export const names = rule('a name or a list of names', (value) => isName(value) || isNameList(value))
export const flag = rule('true or false', (value) => typeof value === 'boolean')
export const sqlString = rule('SQL text', isName)
export const sqlText = rule('SQL, as text or from the sql tag', (value) => isName(value) || isExpression(value))
export const viewQuery = rule(
  'SQL, as text or from the sql tag, or a Kysely select',
  (value) => isName(value) || isExpression(value) || isSelect(value),
)
export const comment = rule('text or null', (value) => value === null || isText(value))
export const callback = rule('a function', (value) => typeof value === 'function')
export const columnType = rule("a type such as 'string'", isName)
export const defaultValue = rule(
  'a value, null, or sql`…` for an expression',
  (value) => !['undefined', 'function', 'symbol'].includes(typeof value),
)
export const label = rule('text of at most 63 bytes', isLabel)
export const labels = rule(
  'a list of different texts, each of at most 63 bytes',
  (value) => Array.isArray(value) && Array.from(value).every(isLabel) && new Set(value).size === value.length,
)
export const sqlStrings = rule(
  'a list of SQL texts',
  (value) => Array.isArray(value) && Array.from(value).every(isName),
)
export const moduleName = rule("a module's name, such as 'fts5'", (value) => isText(value) && /^\w+$/.test(value))
const nameOrNull = rule('a name or null', (value) => value === null || isName(value))
const size = rule('a whole number', (value) => value === null || (Number.isSafeInteger(value) && Number(value) >= 0))
const word = rule('one name', (value) => isText(value) && /^\w+(\.\w+)?( ?\([\w\s=,.]*\))?$/.test(value))
const order = rule(
  "'asc' or 'desc', which 'nulls first' or 'nulls last' may follow",
  (value) => isText(value) && /^(asc|desc)( nulls (first|last))?$/i.test(value),
)

const storageParameters = rule(
  'an object of texts, numbers or booleans, such as { fillfactor: 70 }',
  (value) =>
    isPlainObject(value) &&
    Object.entries(value).every(
      ([key, item]) => isName(key) && (isText(item) || Number.isFinite(item) || typeof item === 'boolean'),
    ),
)

const oneOf =
  (...choices: readonly (string | boolean)[]): Rule =>
  (value, subject) => {
    if (choices.some((choice) => choice === value)) return
    throw new InvalidArgument(`${subject} cannot be ${show(value)}.${didYouMean(String(value), choices.map(String))}`)
  }

const perColumn =
  (each: Rule): Rule =>
  (value, subject) => {
    for (const item of isPlainObject(value) ? Object.values(value) : [value]) each(item, subject)
  }

const flagOr =
  <Shape>(rules: Rules<Shape>): Rule =>
  (value, subject) => {
    if (typeof value !== 'boolean') readOptions(subject, value, rules)
  }

/** Checks an options argument, and returns a copy without the keys that are `undefined`. */
export function readOptions<Shape>(subject: string, options: unknown, rules: Rules<Shape>): Shape {
  const known: Readonly<Record<string, Rule>> = rules
  checkOptions(subject, options, Object.keys(known))
  const entries = Object.entries(options ?? {}).filter(([, value]) => value !== undefined)
  for (const [key, value] of entries) known[key](value, `The option "${key}" of ${subject}`)
  return Object.fromEntries(entries) as Shape
}

export function without<Shape extends object, Key extends keyof Shape>(from: Shape, ...keys: Key[]): Omit<Shape, Key> {
  const copy = { ...from }
  for (const key of keys) delete copy[key]
  return copy
}

export const ifExists: Rules<Options.IfExists> = { ifExists: flag }
export const ifNotExists: Rules<Options.IfNotExists> = { ifNotExists: flag }

export const index: Rules<Options.IndexOptions> = {
  ...ifNotExists,
  name,
  unique: flag,
  where: sqlString,
  order: perColumn(order),
  using: word,
  type: oneOf('fulltext', 'spatial'),
  opclass: perColumn(word),
  include: names,
  nullsNotDistinct: flag,
  with: storageParameters,
  algorithm: oneOf('concurrently', 'default', 'copy', 'inplace', 'instant'),
  comment,
  length: perColumn(size),
}

export const removeIndex: Rules<Options.RemoveIndexOptions> = {
  ...without(index, 'ifNotExists'),
  ...ifExists,
  column: names,
}

export const attributes: Rules<Options.ColumnAttributes> = {
  limit: size,
  size: oneOf('tiny', 'medium', 'long'),
  unsigned: flag,
  precision: size,
  scale: size,
  default: defaultValue,
  null: flag,
  array: flag,
  enumType: name,
  charset: nameOrNull,
  collation: nameOrNull,
  comment,
  first: flag,
  after: name,
}

export const column: Rules<Options.ColumnOptions> = {
  ...attributes,
  index: flagOr(index),
  primaryKey: flag,
  as: sqlString,
  type: columnType,
  stored: flag,
}

const conversion: Rules<Options.ColumnConversion> = { ...attributes, using: sqlString, castAs: columnType }

export const changeColumn: Rules<Options.ChangeColumnOptions> = {
  ...conversion,
  from: (value, subject) => {
    const { type } = readOptions<{ type: unknown }>(subject, value, { ...conversion, type: columnType })
    if (type === undefined) throw new InvalidArgument(`${subject} lacks the column's former type. Add type to it.`)
  },
}

const deferrable = oneOf('immediate', 'deferred', false)
const action = oneOf('cascade', 'nullify', 'restrict', 'setDefault')

export const foreignKey: Rules<Options.ForeignKeyOptions> = {
  column: names,
  primaryKey: names,
  name,
  onDelete: action,
  onUpdate: action,
  deferrable,
  validate: flag,
}

export const foreignKeyQuery: Rules<Options.ForeignKeyQuery> = { ...foreignKey, toTable: name }
export const check: Rules<Options.CheckConstraintOptions> = { name, validate: flag }
export const unique: Rules<Options.UniqueConstraintOptions> = { name, deferrable, nullsNotDistinct: flag }
export const exclusion: Rules<Options.ExclusionConstraintOptions> = { name, using: word, where: sqlString, deferrable }

export const reference: Rules<Options.ReferenceOptions> = {
  ...attributes,
  type: columnType,
  index: flagOr(index),
  foreignKey: flagOr(foreignKeyQuery),
  polymorphic: flagOr(attributes),
  primaryKey: flag,
}

export const view: Rules<Options.ViewOptions> = { materialized: flag, withData: flag }

export const force = oneOf(true, false, 'cascade')
const storage: Rules<Options.TableStorage> = {
  temporary: flag,
  options: rule('SQL text', isText),
  charset: name,
  collation: name,
  comment,
  force,
}

export const table: Rules<Options.TableOptions> = {
  ...storage,
  ...ifNotExists,
  id: (value, subject) => {
    if (!isName(value)) flagOr<{ type: unknown }>({ ...attributes, type: columnType })(value, subject)
  },
  primaryKey: names,
  as: sqlText,
  limit: size,
  precision: size,
  default: defaultValue,
}

export const dropTable: Rules<Options.DropTableOptions> = { ...without(table, 'ifNotExists'), ...ifExists }

export const joinTable: Rules<Options.JoinTableOptions> = {
  ...storage,
  ...ifNotExists,
  ...ifExists,
  tableName: name,
  columns: rule('a list of two names', (value) => isNameList(value) && value.length === 2),
  toColumns: rule(
    'a list of two names, with null for a primary key',
    (value) =>
      Array.isArray(value) && value.length === 2 && Array.from(value).every((each) => each === null || isName(each)),
  ),
  constrained: flag,
  position: flag,
  columnOptions: (value, subject) => void readOptions(subject, value, without(reference, 'polymorphic')),
  primaryKey: rule('a list of names', isNameList),
}

export const timestamps: Rules<Options.TimestampOptions> = { ...attributes, index: column.index }
