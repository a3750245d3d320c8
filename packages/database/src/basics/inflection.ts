import * as inflected from 'inflected'

export const pluralize = (word: string): string => inflected.pluralize(word)
export const singularize = (word: string): string => inflected.singularize(word)

/** `createdAt` and `ShopProduct` become `created_at` and `shop_product`. */
export const underscore = (word: string): string => inflected.underscore(word)

/** `shop_product` becomes `ShopProduct`. */
export const pascalCase = (word: string): string => inflected.camelize(word)

/** `created_at` becomes `createdAt`. */
export const camelCase = (word: string): string => inflected.camelize(word, false)

/** The default table of a class: `ShopProduct` has `shop_products`. */
export const tableize = (className: string): string => pluralize(underscore(className))

/** The default join table of two tables: their names in byte order, with a shared prefix written once. */
export function joinTableName(one: string, other: string): string {
  const [first, second] = Buffer.compare(Buffer.from(one), Buffer.from(other)) <= 0 ? [one, other] : [other, one]
  let prefix = 0
  for (let at = 0; at < Math.min(first.length, second.length) - 1 && first[at] === second[at]; at++) {
    if (first[at] === '_' || first[at] === '.') prefix = at + 1
  }
  return `${first}_${second.slice(prefix)}`
}

/** Whether the default join table is in neither table's schema, as `posts_shop.items` is for `posts` and `shop.items`. */
export function isStrayJoinTableName(one: string, other: string): boolean {
  const schemaOf = (table: string): string => table.slice(0, table.lastIndexOf('.') + 1)
  return ![one, other].map(schemaOf).includes(schemaOf(joinTableName(one, other)))
}
