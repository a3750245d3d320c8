// Reads a MySQL or MariaDB database in the shape of the Rails corpus. It asks information_schema, and so shares nothing
// with the adapter, which reads SHOW CREATE TABLE.

const HIDDEN = /^(schema_migrations|ar_internal_metadata)$/
const ACTIONS = { CASCADE: 'cascade', 'SET NULL': 'nullify' }

const compact = (object) => Object.fromEntries(Object.entries(object).filter(([, value]) => value != null))
const byName = (one, other) => (one.name < other.name ? -1 : 1)
/** An expression without the quotes, parentheses and capitals in which two printings of it differ. */
export const expression = (sql) =>
  sql?.replace(/_(utf8mb4|ascii|latin1)(?=\\?')|octet_|[`()\\]/g, '').toLowerCase() || undefined

function defaultOf({ column_default: text, extra }, isMariadb) {
  if (text === null || (isMariadb && text === 'NULL')) return undefined
  if (isMariadb) return /^'(.*)'$/s.exec(text)?.[1].replace(/''|\\'/g, "'") ?? expression(text)
  if (!extra.includes('DEFAULT_GENERATED')) return text
  return /^_\w+\\'(.*)\\'$/s.exec(text)?.[1].replaceAll("\\\\\\'", "'") ?? expression(text)
}

export async function mysqlCatalog(db) {
  const [{ version }] = await db.query('select version() as version')
  const isMariadb = version.includes('MariaDB')
  const read = async (view, schema = 'table_schema', rest = '') => {
    const rows = await db.query(`select * from information_schema.${view} where ${schema} = database() ${rest}`)
    return rows.map((row) => Object.fromEntries(Object.entries(row).map(([key, value]) => [key.toLowerCase(), value])))
  }
  const columns = await read('columns', 'table_schema', 'order by ordinal_position')
  const parts = await read('statistics', 'table_schema', 'order by seq_in_index')
  const keys = await read('referential_constraints', 'constraint_schema')
  const keyColumns = await read(
    'key_column_usage',
    'table_schema',
    'and referenced_table_name is not null order by ordinal_position',
  )
  const clauses = await read('check_constraints', 'constraint_schema')
  const checks = isMariadb
    ? clauses
    : (await read('table_constraints', 'table_schema', "and constraint_type = 'CHECK'")).map((check) => ({
        ...check,
        ...clauses.find((each) => each.constraint_name === check.constraint_name),
      }))

  const tables = {}
  for (const table of await read('tables', 'table_schema', "and table_type = 'BASE TABLE'")) {
    if (HIDDEN.test(table.table_name)) continue
    const own = (rows) => rows.filter((row) => row.table_name === table.table_name)
    // On MariaDB, the condition of a unique index is in a column of its own.
    const conditionOf = (name) =>
      name?.startsWith('joinery_where_')
        ? own(columns).find((each) => each.column_name === name).generation_expression
        : undefined
    const partsOf = (name) => own(parts).filter((part) => part.index_name === name)
    const jsonChecks = own(checks).filter((check) => check.check_clause === `json_valid(\`${check.constraint_name}\`)`)
    tables[table.table_name] = compact({
      columns: own(columns)
        .filter((column) => !conditionOf(column.column_name))
        .map((column) => {
          const isJson = jsonChecks.some((check) => check.constraint_name === column.column_name)
          return compact({
            name: column.column_name,
            type: isJson ? 'json' : column.column_type.replace(/^(?!tinyint\(1\))(\w*int|year)\(\d+\)/, '$1'),
            nullable: column.is_nullable === 'YES',
            default: defaultOf(column, isMariadb),
            extra: expression(column.extra.replace('DEFAULT_GENERATED', '').trim()),
            as: expression(column.generation_expression),
            collation: isJson || column.collation_name === table.table_collation ? undefined : column.collation_name,
            comment: column.column_comment || undefined,
          })
        }),
      primaryKey: partsOf('PRIMARY').map((part) => part.column_name),
      indexes: own(parts)
        .filter((part) => part.seq_in_index === 1 && part.index_name !== 'PRIMARY')
        .map((index) => {
          const all = partsOf(index.index_name)
          return compact({
            name: index.index_name,
            columns: all.map(
              (part) => expression(part.expression ?? conditionOf(part.column_name)) ?? part.column_name,
            ),
            unique: Number(index.non_unique) === 0,
            order: all.some((part) => part.collation === 'D')
              ? all.map((part) => (part.collation === 'D' ? 'desc' : 'asc'))
              : undefined,
            lengths: all.some((part) => part.sub_part) ? all.map((part) => part.sub_part) : undefined,
            type: index.index_type === 'BTREE' ? undefined : index.index_type,
            disabled: index.is_visible === 'NO' || index.ignored === 'YES' || undefined,
            comment: index.index_comment || undefined,
          })
        })
        .sort(byName),
      foreignKeys: own(keys)
        .map((key) => {
          const pairs = own(keyColumns).filter((each) => each.constraint_name === key.constraint_name)
          return compact({
            name: key.constraint_name,
            columns: pairs.map((pair) => pair.column_name),
            toTable: key.referenced_table_name,
            toColumns: pairs.map((pair) => pair.referenced_column_name),
            onDelete: ACTIONS[key.delete_rule],
            onUpdate: ACTIONS[key.update_rule],
          })
        })
        .sort(byName),
      checks: own(checks)
        .filter((check) => !jsonChecks.includes(check))
        .map((check) => ({ name: check.constraint_name, expression: expression(check.check_clause) }))
        .sort(byName),
      engine: table.engine === 'InnoDB' ? undefined : table.engine,
      collation: table.table_collation.startsWith('utf8mb4_') ? undefined : table.table_collation,
      comment: table.table_comment || undefined,
    })
  }
  return { tables }
}
