import { sql } from '@joinery/database'

// A schema as plain objects, and random edits to it. Each table, column and enum value has a `key` that an edit keeps, by
// which a test knows what was renamed and which rows must survive.

const TABLES = ['people', 'teams', 'rooms', 'order', 'Visits', 'cats', 'two words', 'dogs', 't'.repeat(40)]
const COLUMNS = ['name', 'age', 'group', 'Title', 'first name', "it's", 'a"b', 'note', 'size', 'c'.repeat(45), 'x.y']
const REFERENCES = ['person_id', 'team_id', 'room_id', 'cat_id', 'owner_id', 'boss', 'dog_id']
const VALUES = ['sad', 'ok', 'glad', "won't", 'very glad', 'calm', 'cross']

/** Each type with a default. Within a family, the stored values fit every type. */
const FAMILIES = {
  number: [
    ['integer', {}, 3],
    ['bigint', {}, 4],
    ['integer', { limit: 2 }, 5],
    ['decimal', { precision: 9, scale: 0 }, '6'],
    ['string', { limit: 12 }, '7'],
  ],
  text: [
    ['string', {}, 'x'],
    ['string', { limit: 30 }, "it's"],
    ['string', { limit: 60 }, ''],
  ],
  time: [
    ['datetime', {}, sql`CURRENT_TIMESTAMP`],
    ['datetime', { precision: 3 }, new Date(0)],
  ],
  flag: [['boolean', {}, true]],
  mood: [['enum', {}]],
}

export function randomSchemas(seed: number, dialect: string) {
  let state = seed * 2654435761
  const random = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return Math.imul(state ^ (state >>> 15), 2246822519) / 2 ** 32 + 0.5
  }
  const chance = (odds = 0.5) => random() < odds
  const pick = (list) => list[Math.floor(random() * list.length)]
  const times = (most, fn) => Array.from({ length: Math.floor(random() * (most + 1)) }, fn)
  // What is removed does not pass its name on, since the two could not be told apart.
  const retired = new Set()
  const freeName = (names, items) =>
    pick(names.filter((name) => !retired.has(name) && !items.some((item) => item.name === name)))
  const retire = ({ key, name }, formerItems) =>
    retired.add(name).add(formerItems.find((item) => item.key === key)?.name)
  let keys = 0
  const model = { tables: [], joins: [], views: [], mood: { name: 'mood', values: [] } }
  const plainColumns = (table) => table.columns.filter((column) => column.family && !column.fixed)
  const swap = (list) => {
    const [one, other] = [pick(list), pick(list)]
    if (one) [one.name, other.name] = [other.name, one.name]
  }
  const removeColumn = (table, column) => {
    const stays = (item) => item !== column && !item.on?.includes(column)
    const derived = table.columns.filter((each) => each.on?.includes(column))
    for (const list of ['columns', 'indexes', 'checks', 'uniques']) table[list] = table[list].filter(stays)
    model.views = model.views.filter(stays)
    retire(
      column,
      first.tables.flatMap(({ columns }) => columns),
    )
    for (const each of derived) removeColumn(table, each)
  }
  const addColumn = (table, names, column) => {
    const name = freeName(names, table.columns)
    if (name) table.columns.push({ key: ++keys, name, ...column })
  }

  const tableEdits = {
    addColumn(table) {
      const family = pick(Object.keys(FAMILIES))
      const hasDefault = chance()
      addColumn(table, COLUMNS, { family, type: pick(FAMILIES[family]), hasDefault, required: hasDefault && chance() })
    },
    addReference(table) {
      const link = { to: pick(model.tables), byCode: chance(0.25), onDelete: pick([undefined, 'cascade', 'nullify']) }
      addColumn(table, REFERENCES, { link, constrained: chance(0.8) })
      if (chance(0.7)) table.indexes.push({ on: [table.columns.at(-1)], key: ++keys })
    },
    addGenerated(table) {
      const source = pick(plainColumns(table).filter(({ family }) => family === 'text'))
      if (source) addColumn(table, COLUMNS, { on: [source] })
    },
    addTimestamps(table) {
      const type = FAMILIES.time[0]
      for (const name of ['created_at', 'updated_at']) addColumn(table, [name], { family: 'time', type })
    },
    addIndex(table) {
      const on = [...new Set([pick(table.columns), pick(table.columns)])].slice(chance() ? -1 : 0)
      const partial = dialect !== 'mysql' && chance(0.3)
      table.indexes.push({ key: ++keys, on, partial, unique: chance(0.3), named: chance(0.3), descending: chance(0.2) })
    },
    addCheck(table) {
      const column = pick(plainColumns(table))
      if (column) table.checks.push({ key: ++keys, on: [column], named: chance() })
    },
    addUnique(table) {
      const column = pick(plainColumns(table))
      if (column && !table.uniques.some(({ on }) => on[0] === column)) table.uniques.push({ on: [column] })
    },
    addView(table) {
      const column = pick(plainColumns(table))
      if (column) model.views.push({ key: ++keys, table, on: [column], isRead: chance(0.3) })
    },
    comment(table) {
      pick([table, ...plainColumns(table)]).comment = pick([undefined, 'One', "Another's"])
    },
  }
  const laterTableEdits = {
    removeColumn(table) {
      const column = pick(table.columns.filter((each) => !each.fixed))
      if (column) removeColumn(table, column)
    },
    removeOther: (table) => pick([table.indexes, table.checks, table.uniques, model.views, model.joins]).shift(),
    renameColumn(table) {
      const column = pick(table.columns)
      column.name = freeName(column.link ? REFERENCES : COLUMNS, table.columns) ?? column.name
    },
    swapColumns: (table) => swap(table.columns),
    retype(table) {
      for (const column of plainColumns(table)) if (chance()) column.type = pick(FAMILIES[column.family])
    },
    constrain(table) {
      const column = pick(plainColumns(table))
      // A column that may be removed or added keeps a default while it is NOT NULL, since its table has rows.
      if (column)
        Object.assign(
          column,
          chance() ? { hasDefault: true, required: chance() } : { hasDefault: false, required: false },
        )
    },
    relink(table) {
      const column = pick(table.columns.filter((each) => each.link))
      if (column)
        Object.assign(column, {
          constrained: chance(0.7),
          link: { ...column.link, onDelete: pick([undefined, 'cascade']) },
        })
    },
    reindex(table) {
      const index = pick(table.indexes)
      if (index) index.named = !index.named
    },
    review(table) {
      const view = model.views.find((each) => each.table === table)
      if (view) view.isFiltered = !view.isFiltered
    },
    changeKeys(table) {
      table.idType = pick(['integer', 'bigint'])
      table.code.type = pick(FAMILIES.text)
    },
    renameTable(table) {
      table.name = freeName(TABLES, model.tables) ?? table.name
    },
    dropTable(table) {
      if (model.tables.length < 2) return
      model.tables = model.tables.filter((each) => each !== table)
      retire(table, first.tables)
      model.joins = model.joins.filter(({ ends }) => !ends.includes(table))
      model.views = model.views.filter((view) => view.table !== table)
      for (const other of model.tables)
        for (const column of other.columns) if (column.link?.to === table) removeColumn(other, column)
    },
  }
  const addTable = () => {
    const code = { key: ++keys, name: 'code', family: 'text', type: FAMILIES.text[1], fixed: true }
    const table = { key: ++keys, name: freeName(TABLES, model.tables), idType: 'bigint', code, columns: [code] }
    if (!table.name) return
    model.tables.push(Object.assign(table, { indexes: [], checks: [], uniques: [] }))
    for (let count = 0; count < 2; count++) tableEdits.addColumn(table)
    times(4, () => pick(Object.values(tableEdits))(table))
  }
  const addJoin = () => {
    const ends = [pick(model.tables), pick(model.tables)]
    model.joins.push({ key: ++keys, ends, constrained: chance(0.7) })
  }
  const { mood } = model
  const addValue = () => {
    const name = freeName(VALUES, mood.values)
    if (name) mood.values.splice(Math.floor(random() * (mood.values.length + 1)), 0, { key: ++keys, name })
  }
  const schemaEdits = [
    addTable,
    addTable,
    addJoin,
    addValue,
    () => swap(model.tables),
    () => swap(mood.values),
    () => mood.values.reverse(),
    () => Object.assign(pick(mood.values), { name: freeName(VALUES, mood.values) ?? `value ${++keys}` }),
    () => {
      const value = pick(mood.values.filter((each) => each !== mood.stored))
      mood.values = mood.values.filter((each) => each !== value)
      if (value) retire(value, first.mood.values)
    },
    () => Object.assign(mood, { name: 'feeling' }),
  ]

  for (let count = 0; count < 3; count++) addValue()
  mood.stored = pick(mood.values)
  for (let count = 0; count < 3; count++) addTable()
  times(3, () => tableEdits.addReference(pick(model.tables)))
  times(1, addJoin)
  const first = structuredCopy(model)
  const edits = [...Object.values(tableEdits), ...Object.values(laterTableEdits), ...Object.values(laterTableEdits)]
  for (let count = 2 + random() * 12; count > 0; count--)
    chance(0.25) ? pick(schemaEdits)() : pick(edits)(pick(model.tables))
  return [first, model]
}

/** A deep copy that keeps shared objects shared, and leaves SQL and dates as they are. */
function structuredCopy(value, copies = new Map()) {
  if (!Array.isArray(value) && value?.constructor !== Object) return value
  if (!copies.has(value)) {
    const copy = Array.isArray(value) ? [] : {}
    copies.set(value, copy)
    for (const [key, item] of Object.entries(value)) copy[key] = structuredCopy(item, copies)
  }
  return copies.get(value)
}

/** Records the commands that build the schema, as someone would write them in `db/schema.ts`. */
export function define(m, { tables, joins, views, mood }, dialect: string) {
  const mark = dialect === 'mysql' ? '`' : '"'
  const quote = ({ name }) => mark + name.replaceAll(mark, mark + mark) + mark
  const keyType = ({ idType }) => (dialect === 'sqlite' ? 'integer' : idType)
  m.createEnum(
    mood.name,
    mood.values.map(({ name }) => name),
  )
  for (const table of tables) {
    m.createTable(table.name, { id: table.idType === 'bigint' || table.idType, comment: table.comment }, (t) => {
      for (const column of table.columns) {
        const { name, link, on, family, comment } = column
        if (on) t.virtual(name, { type: 'string', as: `lower(${quote(on[0])})`, stored: true })
        else if (link) t.column(name, ...(link.byCode ? link.to.code.type.slice(0, 2) : [keyType(link.to)]))
        else {
          const [type, sizes, value = mood.stored.name] = column.type
          const enumType = family === 'mood' ? mood.name : undefined
          t.column(name, type, {
            ...sizes,
            enumType,
            comment,
            null: !column.required,
            default: column.hasDefault ? value : undefined,
          })
        }
      }
      t.index([table.code.name], { unique: true })
      const defaultNamed = new Set([table.code.name])
      for (const { key, on, partial, unique, named, descending } of table.indexes) {
        const columns = [...on.map(({ name }) => name), ...(unique ? ['id'] : [])]
        const name = named || defaultNamed.has(`${columns}`) ? `index_${key}` : undefined
        if (!name) defaultNamed.add(`${columns}`)
        t.index(columns, {
          name,
          unique,
          where: partial ? `${quote(on[0])} IS NOT NULL` : undefined,
          order: descending ? 'desc' : undefined,
        })
      }
      for (const { key, on, named } of table.checks)
        t.checkConstraint(`${quote(on[0])} IS NOT NULL OR ${key} > 0`, {
          name: named ? `check_${key}` : undefined,
        })
      for (const { on } of table.uniques) t.uniqueConstraint([on[0].name, 'id'])
    })
  }
  for (const table of tables) {
    for (const { name, link } of table.columns.filter((column) => column.constrained))
      m.addForeignKey(table.name, link.to.name, {
        column: name,
        primaryKey: link.byCode ? link.to.code.name : 'id',
        onDelete: link.onDelete,
      })
  }
  for (const { key, ends, constrained } of joins)
    m.createJoinTable(ends[0].name, ends[1].name, {
      tableName: `links_${key}`,
      columns: ['left_id', 'right_id'],
      constrained,
    })
  for (const { key, table, on, isRead, isFiltered } of views) {
    m.createView(
      `view_${key}`,
      `SELECT id, ${quote(on[0])} AS shown FROM ${quote(table)}${isFiltered ? ' WHERE id > 1' : ''}`,
    )
    if (isRead) m.createView(`above_${key}`, `SELECT shown FROM view_${key}`)
  }
}

/** Gives each table two rows, in which no two columns hold the same number or text. */
export async function insertRows(db, { tables, joins, mood }) {
  const samples = {
    number: (id, { key }) => `${id * 1000 + key}`,
    text: (id, { key, fixed }) => (fixed ? `code ${id}` : `Text ${id} ${key}`),
    time: (id) => `2026-01-0${id} 10:00:00`,
    flag: (id) => sql.raw(id === 1 ? 'true' : 'false'),
    mood: () => mood.stored.name,
  }
  for (const { name, columns } of tables) {
    const given = columns.filter(({ family }) => family)
    const row = (id) => sql`(${sql.join([id, ...given.map((column) => samples[column.family](id, column))])})`
    const names = sql.join(['id', ...given.map((column) => column.name)].map((each) => sql.id(each)))
    await db.query(sql`insert into ${sql.id(name)} (${names}) values ${row(1)}, ${row(2)}`)
  }
  for (const { name, columns } of tables) {
    for (const column of columns.filter(({ link }) => link))
      await db.query(sql`update ${sql.id(name)} set ${sql.id(column.name)} = ${column.link.byCode ? 'code 2' : 2}`)
  }
  for (const { key } of joins) await db.query(`insert into links_${key} values (1, 2), (2, 2)`)
}

/** The stored values, as text, by the key of their column or join table. */
export async function valuesByKey(db, { tables, joins, mood }) {
  const values = new Map()
  for (const { name, columns } of tables) {
    const rows = await db.query(sql`select * from ${sql.id(name)} order by id`)
    for (const column of columns) {
      const text = (value) =>
        column.family === 'mood' ? mood.values.find((each) => each.name === value)?.key : `${value}`
      values.set(
        column.key,
        rows.map((row) => text(row[column.name])),
      )
    }
  }
  for (const { key } of joins)
    values.set(
      key,
      (await db.query(`select * from links_${key} order by 1`)).map((row) => `${Object.values(row)}`),
    )
  return values
}

/** The `--rename` flags for the edit. */
export function renameFlags(first, second) {
  const flags = (prefix, old, now) =>
    old.flatMap(({ key, name }) => {
      const renamed = now?.find((each) => each.key === key)
      return renamed && renamed.name !== name ? [`${prefix}${name}=${renamed.name}`] : []
    })
  return [
    ...flags('', first.tables, second.tables),
    ...flags('', [first.mood], [second.mood]),
    ...flags(`${first.mood.name}.`, first.mood.values, second.mood.values),
    ...first.tables.flatMap(({ key, name, columns }) =>
      flags(`${name}.`, columns, second.tables.find((each) => each.key === key)?.columns),
    ),
  ]
}
