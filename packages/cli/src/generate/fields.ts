import {
  CASTS,
  CastError,
  type ColumnInfo,
  didYouMean,
  InvalidArgument,
  pascalCase,
  pluralize,
  show,
  tableize,
  underscore,
  type ValueKind,
} from '@joinery/database'
import { type ColumnOptions, kindOf } from '@joinery/schema'

/** A column or reference, from `name:type` on the command line or from a model's property. */
export interface Field {
  readonly name: string
  readonly type: string
  readonly options: Omit<ColumnOptions, 'index'>
  readonly index: 'plain' | 'unique' | undefined
  /** A reference that a record need not have. */
  readonly optional: boolean
  readonly polymorphic?: boolean
  /** The model that a non-polymorphic reference leads to. `key` is set unless the model has the default `id`. */
  readonly target?: {
    readonly className: string
    readonly table: string
    readonly key?: (Pick<ColumnInfo, 'name'> & Partial<ColumnInfo>) | undefined
  }
  /** The values of an enum. */
  readonly labels?: readonly string[]
}

const TYPES =
  'string text integer bigint float decimal datetime timestamp time date binary boolean json jsonb uuid enum references'.split(
    ' ',
  )
const FIELD = /^([a-z_][a-z\d_]*)(?::(?:(\w+)(?:\{([^}]*)\})?(!)?)?)?((?::\w+)*)(?:=(.*))?$/is
const MODIFIERS = ['index', 'uniq', 'optional']
const BRACES = 'string{40}, decimal{8,2}, enum{draft,published}, references{User} or references{polymorphic}'

const DEFAULTS: Partial<Record<ValueKind, string>> = {
  integer: 'views:integer=0',
  float: 'weight:float=0.5',
  decimal: 'price:decimal=9.99',
  boolean: 'draft:boolean=true',
  string: 'role:string=member',
  uuid: 'token:uuid=00000000-0000-0000-0000-000000000000',
  datetime: 'due:datetime=2030-01-31T09:30:00Z',
  date: 'due:date=2030-01-31',
  time: 'opens:time=09:30:00',
  json: `'tags:json=["new"]'`,
}

type Refuse = (problem: string) => never

/** Reads `name[:type[{…}][!]][:index|:uniq][:optional][=default]`, which adds to what Rails' generators take. */
export function readField(text: string): Field {
  const refuse: Refuse = (problem) => {
    throw new InvalidArgument(`The field ${show(text)} ${problem}`)
  }
  const [, written, first = 'string', braces, required, rest, fallback] = FIELD.exec(text) ?? []
  if (!written)
    refuse('is not of the form name:type. Write it like title:string, email:string:uniq or author:references.')
  const words = [first, ...rest.split(':').slice(1)]
  if (words.includes('default'))
    refuse('has the word "default". Write the value after an equals sign alone, as in views:integer=0.')
  const [given, ...modifiers] = MODIFIERS.includes(first) ? ['string', ...words] : words
  const type = /^belongs_?to$/i.test(given) ? 'references' : given
  // Unquoted, a shell turns price:decimal{8,2} into price:decimal8 and price:decimal2.
  if (/^(decimal\d+|enum\w+)$/.test(type)) {
    const example = type.startsWith('enum') ? 'status:enum{draft,published}' : 'price:decimal{8,2}'
    refuse(`has lost its braces to the shell. Quote it, as in '${example}'.`)
  }
  if (!TYPES.includes(type)) refuse(`has an unknown type.${didYouMean(type, TYPES)}`)
  const unknown = modifiers.find((each) => !MODIFIERS.includes(each))
  if (unknown) refuse(`has "${unknown}" after its type. Only index, uniq or optional can follow the type.`)
  const optional = modifiers.includes('optional')
  if (optional && type !== 'references')
    refuse('is no reference, and so allows NULL unless its type ends in "!". Leave out optional.')
  if (optional && required) refuse('is both optional and NOT NULL. Leave out optional, or the "!".')
  const plain: Field = {
    name: type === 'references' ? underscore(written).replace(/_id$/, '') : underscore(written),
    type,
    options: { null: required ? false : undefined },
    index: modifiers.includes('uniq') ? 'unique' : modifiers.includes('index') ? 'plain' : undefined,
    optional,
  }
  const field = {
    ...plain,
    ...(readBraces(plain, braces, refuse) ?? refuse(`has braces that do not suit its type. Write ${BRACES}.`)),
  }
  if (fallback === undefined) return field
  return { ...field, options: { ...field.options, default: readDefault(field, fallback, refuse) } }
}

/** The default as a value of the column's type. It is never SQL. */
function readDefault({ type, labels, options }: Field, text: string, refuse: Refuse): ColumnOptions['default'] {
  if (type === 'references' || type === 'binary') refuse('cannot be given a default here. Add one in the migration.')
  if (MODIFIERS.some((each) => text.endsWith(`:${each}`)))
    refuse('has its default too early. Put the default last, as in views:integer:index=0.')
  if (labels)
    return labels.includes(text) ? text : refuse(`has a default that is none of its values.${didYouMean(text, labels)}`)
  const kind = kindOf(type)
  if (kind === 'string' && [...text].length > (options.limit ?? Infinity))
    refuse('has a default that is longer than its limit. Shorten it, or raise the limit.')
  try {
    return CASTS[kind](kind === 'json' ? JSON.parse(text) : text) as ColumnOptions['default']
  } catch (error) {
    if (!(error instanceof CastError || error instanceof SyntaxError)) throw error
    return refuse(
      `has a default that does not suit its type. Write it like ${DEFAULTS[kind]}, or add it in the migration.`,
    )
  }
}

function readBraces(
  { name, type, options }: Field,
  text: string | undefined,
  refuse: Refuse,
): Partial<Field> | undefined {
  if (type === 'enum') {
    const labels = (text ?? '').split(',').map((label) => label.trim())
    if (labels.includes('') || new Set(labels).size < labels.length)
      refuse("needs a list of different values, as in 'status:enum{draft,published}'.")
    return { labels }
  }
  if (type === 'references') {
    if (text === undefined) return { target: { className: pascalCase(name), table: pluralize(name) } }
    if (text === 'polymorphic') return { polymorphic: true }
    return /^\p{Lu}\p{ID_Continue}*$/u.test(text) ? { target: { className: text, table: tableize(text) } } : undefined
  }
  if (text === undefined) return {}
  const [, one, two] = /^(\d+)(?:[,.-](\d+))?$/.exec(text) ?? []
  if (one && type === 'decimal')
    return { options: { precision: Number(one), scale: two ? Number(two) : undefined, ...options } }
  const takesLimit = one && !two && /^(string|text|binary|integer)$/.test(type)
  return takesLimit ? { options: { limit: Number(one), ...options } } : undefined
}

export function columnsOf({ name, type, polymorphic }: Field): string[] {
  return type !== 'references' ? [name] : polymorphic ? [`${name}_type`, `${name}_id`] : [`${name}_id`]
}

/** A new model requires its references, except those to its own table, which the first row could not fill. */
export const isRequiredReference = ({ type, options, optional, target }: Field, table: string): boolean =>
  type === 'references' && (options.null === false || (!optional && target?.table !== table))

export const inNewTable = (field: Field, table: string): Field =>
  isRequiredReference(field, table) ? { ...field, options: { null: false } } : field
