import { Command, InvalidArgumentError, Option, type OptionValues } from 'commander'
import type { Context, Outcome } from '../project/context.ts'
import { openProject } from '../project/project.ts'
import { findRoot, rootForInit } from '../project/root.ts'
import { maskPasswords } from '../terminal/output.ts'
import { baseline } from './baseline.ts'
import { check } from './check.ts'
import { createDatabase, dropDatabase } from './db.ts'
import { diagram } from './diagram.ts'
import { dryRunMigrate } from './dry-run.ts'
import { generateMigrationFile, generateModelFiles } from './generate.ts'
import { generateMigrationFrom, ORIGINS } from './generate-from.ts'
import { generateJoin } from './generate-join.ts'
import { init } from './init.ts'
import { migrate, redo, rollback, status } from './migrate.ts'
import { pull } from './pull.ts'
import { dump, load } from './schema.ts'
import { seed } from './seed.ts'
import { migrateTenants, rollbackTenants, statusOfTenants } from './tenants.ts'
import { verify } from './verify.ts'

const FIELDS = `A field is NAME[:TYPE][:index|:uniq][=DEFAULT]. The types are string (if none is given), text, integer,
bigint, float, decimal, datetime, timestamp, time, date, binary, boolean, json, jsonb, uuid, enum and references.
In quotes, a type takes a size, and a ! for NOT NULL: 'name:string{40}!' 'price:decimal{8,2}'.
An enum takes its values, and a reference its model: 'status:enum{draft,published}' 'author:references{User}'.
A default comes last: views:integer=0. In a new table, a reference is NOT NULL unless it is team:references:optional.`

function steps(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text)
  throw new InvalidArgumentError('Pass a whole number, 1 or more.')
}

function version(text: string): string {
  if (/^\d+$/.test(text)) return text
  throw new InvalidArgumentError('Pass the digits of a version that `joinery status` lists.')
}

const onlyOption = (conflicting: string): Option =>
  new Option('--only <version>', 'that one migration, and no other').argParser(version).conflicts(conflicting)

const tenantsOption = (): Option =>
  new Option(
    '--tenants [names...]',
    'work on the tenants in the settings, or on these, in place of the database itself',
  )

const FORCE = 'do not ask before dropping stored values'

const examples = (...lines: string[]): string =>
  `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.map((line) => `  joinery ${line}`).join('\n')}`

const fullName = (command: Command): string =>
  command.parent ? `${fullName(command.parent)} ${command.name()}` : command.name()

/** Defines every command, with its options and help. `report` is told whether the command that ran succeeded. */
export function createProgram(host: Omit<Context, 'project'>, report: (succeeded: boolean) => void): Command {
  const { output } = host
  const program = new Command('joinery')
    .description('Generates, runs and proves migrations, and explores the database.')
    .option('--database <url>', 'the database, in place of DATABASE_URL and the settings')
    .option('--verbose', 'show the stack trace of an error')
    .helpOption('-h, --help', 'show this help')
    .helpCommand('help [command]', 'show the help of a command')
    .addHelpText('after', examples('init', 'generate model Person name:string', 'migrate', 'console'))
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => output.line(text.trimEnd()),
      writeErr: (text) => output.note(text.trimEnd()),
      // A misplaced argument may be a URL with its password, so passwords are masked in errors.
      outputError: (text, write) => write(maskPasswords(text)),
    })
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride()

  const define = (parent: Command, usage: string, description: string, ...shown: string[]): Command =>
    parent
      .command(usage)
      .description(description)
      .addHelpText('after', examples(...shown))
  const action =
    (run: (context: Context, options: OptionValues, args: string[]) => Outcome, locate = findRoot) =>
    async (...given: unknown[]): Promise<void> => {
      const command = given.at(-1) as Command
      const { database, verbose = false } = program.opts()
      output.verbose = verbose
      output.activity.set(fullName(command))
      const project = await openProject(locate(process.cwd()), { database, output })
      report(await run({ ...host, project }, command.opts(), command.args))
    }

  define(program, 'init', 'write the settings and folders that are missing', 'init').action(action(init, rootForInit))

  const generate = define(
    program,
    'generate',
    'write a migration, a model, or a link between two models',
    'generate model Person name:string',
    'generate migration add_age_to_people age:integer',
  )
  generate
    .command('migration <name> [fields...]')
    .description('write a migration, whose body follows from its name, from the models, or from db/schema.ts')
    .addOption(
      new Option('--from <origin>', 'add what the models need, or make every change that db/schema.ts shows').choices(
        Object.keys(ORIGINS),
      ),
    )
    .option('--rename <old=new>', 'with --from schema: a renamed table or column', (text, all: string[] = []) => [
      ...all,
      text,
    ])
    .option('--drop', 'with --from schema: drop the tables and columns that are gone and not renamed')
    .addHelpText('after', `\n${FIELDS}`)
    .addHelpText(
      'after',
      examples(
        'generate migration add_people --from models',
        'generate migration rename_name --from schema --rename people.name=full_name',
        'generate migration create_people name:string email:string:uniq',
        'generate migration add_age_to_people age:integer',
        'generate migration remove_age_from_people age:integer',
        'generate migration create_join_table_people_buildings',
      ),
    )
    .action(
      action((context, options, args) =>
        Object.keys(options).length > 0
          ? generateMigrationFrom(context, args, options)
          : generateMigrationFile(context, args[0], args.slice(1)),
      ),
    )
  generate
    .command('model <name> [fields...]')
    .description('write a model, and the migration that creates its table')
    .option('--parent <model>', "make it a subclass that shares this model's table")
    .addHelpText('after', `\n${FIELDS}`)
    .addHelpText(
      'after',
      examples(
        'generate model Person name:string',
        'generate model Post title body:text views:integer=0 person:references:optional',
        'generate model Car doors:integer --parent Vehicle',
      ),
    )
    .action(action((context, options, [name, ...fields]) => generateModelFiles(context, name, fields, options)))
  define(
    generate,
    'join <Model.property> <Other.property>',
    "write a join table's migration, and declare the association in both models",
    'generate join Post.tags Tag.posts',
    'generate join Person.properties Building.owners --table person_building_owned',
  )
    .option('--table <name>', 'the join table, in place of the one named for both tables')
    .option('--position', 'keep the first association in an order')
    .action(action((context, options, ends) => generateJoin(context, ends, options)))

  define(
    program,
    'migrate',
    'apply the pending migrations',
    'migrate',
    'migrate --to 20261221120000',
    'migrate --dry-run',
    'migrate --tenants',
  )
    .option('--to <version>', 'go to this version, rolling back those after it; 0 is none', version)
    .addOption(onlyOption('to'))
    .option('--force', FORCE)
    .option('--dry-run', 'print the SQL, from a run on a scratch database')
    .addOption(tenantsOption().conflicts('dryRun'))
    .action(
      action((context, options) =>
        (options.tenants ? migrateTenants : options.dryRun ? dryRunMigrate : migrate)(context, options),
      ),
    )
  for (const [name, description, run] of [
    ['rollback', 'roll back the last migration', rollback],
    ['redo', 'roll back the last migration, and apply it again', redo],
  ] as const) {
    const command = define(program, name, description, `${name} --steps 2`, `${name} --only 20261221120000`)
      .option('--steps <count>', 'how many migrations (default: 1)', steps)
      .addOption(onlyOption('steps'))
      .option('--force', FORCE)
      .action(action((context, options) => (options.tenants ? rollbackTenants : run)(context, options)))
    if (name === 'rollback') command.addOption(tenantsOption())
  }
  define(program, 'status', 'list the migrations, and whether each is applied', 'status --json')
    .option('--json', 'print an array of { version, name, state }')
    .addOption(tenantsOption())
    .action(action((context, options) => (options.tenants ? statusOfTenants : status)(context, options)))
  define(program, 'verify', 'prove on a scratch database that each migration rolls back', 'verify --strict')
    .option('--strict', 'fail on warnings and irreversible migrations too')
    .action(action(verify))
  define(program, 'check', 'compare the live schema with the migrations and the models', 'check', 'check --types')
    .option('--types', "also compare each property's TypeScript type with its column")
    .action(action(check))
  define(program, 'seed', 'run db/seeds.ts, in one transaction', 'seed').action(action(seed))

  const db = define(program, 'db', 'create or drop the database', 'db create')
  define(
    db,
    'create',
    'create the database, unless it exists',
    'db create --database postgres://localhost/app_test',
  ).action(action(createDatabase))
  define(db, 'drop', 'delete the database and all its data, after asking', 'db drop --force')
    .option('--force', 'do not ask')
    .action(action(dropDatabase))

  const schema = define(program, 'schema', 'write or load db/schema.ts', 'schema dump')
  define(schema, 'dump', 'write the live schema to db/schema.ts', 'schema dump').action(action(dump))
  define(
    schema,
    'load',
    'build db/schema.ts in an empty database',
    'schema load --database sqlite:db/test.sqlite3',
  ).action(action(load))

  define(
    program,
    'pull',
    'write models for the tables of an existing database',
    'pull --database postgres://localhost/legacy',
  ).action(action(pull))
  define(program, 'baseline', 'make the schema of an existing database the first migration', 'baseline').action(
    action(baseline),
  )
  define(program, 'console', 'open a REPL with the models loaded', 'console --sandbox')
    .option('--sandbox', 'roll back every change on leaving')
    // Node's REPL changes how the whole process handles errors, so it is imported only for this command.
    .action(action(async (context, options) => (await import('./console.ts')).openConsole(context, options)))
  define(
    program,
    'diagram [tables...]',
    'print a Mermaid diagram of all tables, or of some and their neighbours',
    'diagram > schema.mmd',
    'diagram people visits',
  ).action(action((context, _, tables) => diagram(context, tables)))
  return program
}
