/** The types that Joinery translates for each database. */
export const PORTABLE_TYPES: readonly string[] =
  'string text integer bigint float decimal datetime timestamp time date binary boolean json jsonb uuid enum virtual'.split(
    ' ',
  )

/** The types of PostgreSQL that have a shorthand in a table's block. */
export const POSTGRES_TYPES = [
  'bigserial',
  'bit',
  'bitVarying',
  'box',
  'cidr',
  'circle',
  'citext',
  'daterange',
  'hstore',
  'inet',
  'int4range',
  'int8range',
  'interval',
  'line',
  'lseg',
  'ltree',
  'macaddr',
  'money',
  'numrange',
  'oid',
  'path',
  'point',
  'polygon',
  'serial',
  'timestamptz',
  'tsrange',
  'tstzrange',
  'tsvector',
  'xml',
] as const
