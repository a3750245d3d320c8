import {
  type ColumnInfo,
  didYouMean,
  InvalidArgument,
  pascalCase,
  pluralize,
  show,
  tableize,
  underscore,
} from '@joinery/database'
import type { ColumnOptions } from '@joinery/schema'

/** A column or reference, from `name:type` on the command line. */
export interface Field {
  readonly name: string
  readonly type: string
  readonly options: Pick<ColumnOptions, 'limit' | 'precision' | 'scale' | 'null'>
  readonly index: 'plain' | 'unique' | undefined
  readonly polymorphic?: boolean
  /** The model that a non-polymorphic reference leads to. `key` is set unless the model has the default `id`. */
  readonly target?: { readonly className: string; readonly table: string; readonly key?: ColumnInfo | undefined }
  /** The values of an enum. */
  readonly labels?: readonly string[]
}

const TYPES =
  'string text integer bigint float decimal datetime timestamp time date binary boolean json jsonb uuid enum references'.split(
    ' ',
  )
const FIELD = /^([a-z_][a-z\d_]*)(?::(?:(\w+)(?:\{([^}]*)\})?(!)?)?)?(?::(\w+))?$/i
const BRACES = 'string{40}, decimal{8,2}, enum{draft,published}, references{User} or references{polymorphic}'

type Refuse = (problem: string) => never

/** Reads `name[:type[{…}][!]][:index|:uniq]`, as Rails' generators do. */
export function readField(text: string): Field {
  const refuse: Refuse = (problem) => {
    throw new InvalidArgument(`The field ${show(text)} ${problem}`)
  }
  const [, written, first = 'string', braces, required, last] = FIELD.exec(text) ?? []
  if (!written)
    refuse('is not of the form name:type. Write it like title:string, email:string:uniq or author:references.')
  const [given, marker] = last === undefined && /^(index|uniq)$/.test(first) ? ['string', first] : [first, last]
  const type = /^belongs_?to$/i.test(given) ? 'references' : given
  // Unquoted, a shell turns price:decimal{8,2} into price:decimal8 and price:decimal2.
  if (/^(decimal\d+|enum\w+)$/.test(type)) {
    const example = type.startsWith('enum') ? 'status:enum{draft,published}' : 'price:decimal{8,2}'
    refuse(`has lost its braces to the shell. Quote it, as in '${example}'.`)
  }
  if (!TYPES.includes(type)) refuse(`has an unknown type.${didYouMean(type, TYPES)}`)
  if (marker !== undefined && !/^(index|uniq)$/.test(marker))
    refuse(`ends in "${marker}". Only index or uniq can follow the type.`)
  const field: Field = {
    name: type === 'references' ? underscore(written).replace(/_id$/, '') : underscore(written),
    type,
    options: { null: required ? false : undefined },
    index: marker === undefined ? undefined : marker === 'uniq' ? 'unique' : 'plain',
  }
  return {
    ...field,
    ...(readBraces(field, braces, refuse) ?? refuse(`has braces that do not suit its type. Write ${BRACES}.`)),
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
    return /^[A-Z]\w*$/.test(text) ? { target: { className: text, table: tableize(text) } } : undefined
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

/** Makes a new table's reference NOT NULL, unless it is a self-reference, which the first row could not fill. */
export const inNewTable = (field: Field, table: string): Field =>
  field.type === 'references' && field.target?.table !== table ? { ...field, options: { null: false } } : field
