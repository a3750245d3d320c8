import { HOOKS } from '../declarations/declarations.ts'
import { lineage } from '../declarations/registry.ts'

// Only a class's source text can show a private field, or an initializer that keeps `this`. Whatever is not recognized here,
// such as a minified helper, counts as one. That costs time, and changes no result.

/**
 * Whether constructing `Class` does no more to the object than `Base` does and define public fields, so that a copy is as
 * good as the original.
 */
export function onlyDefinesFields(Class: object, Base: object): boolean {
  const classes = lineage(Class)
  return classes.slice(0, classes.indexOf(Base)).every((each) => {
    const source = withoutMethods(each)
    if (!/^class\b/.test(source) || (source.search(RUNS_DECORATORS) >= 0 && !hasOnlyOurDecorators(source))) return false
    return !/\b(this|super|constructor|eval)\b|#/.test(HARMLESS.reduce((rest, each) => rest.replace(each, ''), source))
  })
}

/** How tsc and esbuild give a new object to standard decorators. */
const RUNS_DECORATORS = /\b__runInitializers[$\d]*\)?\((_init\d*,\s*\d+,\s*)?this\b/g

const HARMLESS = [
  // Comments that start a line.
  /^\s*(\/\/.*|\/\*[\s\S]*?\*\/)/gm,
  // Static blocks, where `this` is the class.
  /\bstatic\s*\{[^{}]*\}|\b__esDecorate[$\d]*\)?\(this\b|\bObject\.defineProperty\(this, Symbol\.metadata\b/g,
  // The constructor that a compiler writes, and how esbuild and SWC define a field in it.
  /\bconstructor\((\.\.\.\w+)?\)\s*\{\s*super\(\.\.\.\w+\)|\b(__publicField|_define_property)[$\d]*\(this\b/g,
  RUNS_DECORATORS,
]

const sourceOf = (code: unknown): string => Function.prototype.toString.call(code)

function withoutMethods(Class: object): string {
  const methods = [Class, Reflect.get(Class, 'prototype')]
    .flatMap((holder) => Reflect.ownKeys(holder).map((key) => Reflect.getOwnPropertyDescriptor(holder, key)))
    .flatMap((member) => [member?.value, member?.get, member?.set])
    .filter((member) => typeof member === 'function' && member !== Class)
    .map(sourceOf)
    .filter((method) => method.endsWith('}'))
  // The longest go first, since the text of one method may be a part of another's.
  methods.sort((a, b) => b.length - a.length)
  return methods.reduce((source, method) => source.replace(method, ''), sourceOf(Class))
}

const OURS = new Set<string>(['column', 'validates', 'belongsTo', 'hasOne', 'hasMany', 'hasAndBelongsToMany', ...HOOKS])

/** Reads the lists that the compiler makes, such as `_id_decorators = [(0, joinery_1.column)()]`. */
function hasOnlyOurDecorators(source: string): boolean {
  const lists = source
    .replace(/\(0,\s*[\w$]+\.(\w+)\)/g, '$1')
    .split(/_dec(?:orators)?[_$\d]*\s*=\s*\[/)
    .slice(1)
  return lists.length > 0 && lists.every((list) => namesAtStartOf(list).every((name) => OURS.has(name.trim())))
}

/** The items of a list up to its `]`, without their arguments. */
function namesAtStartOf(list: string): string[] {
  let names = ''
  let depth = 0
  for (const character of list) {
    if (character === '(') depth++
    else if (character === ')') depth--
    else if (depth === 0 && character === ']') return names.split(',')
    else if (depth === 0) names += character
  }
  return ['']
}
