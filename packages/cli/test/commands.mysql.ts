import { readFileSync } from 'node:fs'
import { engineOf } from '@joinery/database'
import { onMysql } from '@joinery/testkit'
import { expect, it, onTestFinished } from 'vitest'
import { migration, PEOPLE, project, query } from './support.ts'

const nameOf = (url) => new URL(url).pathname.slice(1)
const second = (body) => ({ ...PEOPLE, 'db/migrate/002_more.ts': migration(body) })

onMysql((env) => {
  it('adopts an old database, and says which tables have no transactions', async () => {
    const [url, empty] = [await env.createUrl(), await env.createUrl()]
    await query(url, `alter database ${nameOf(url)} character set latin1`)
    await query(url, readFileSync(new URL('fixtures/old.mysql.sql', import.meta.url), 'utf8'))
    const { succeed, models, read } = project({}, url)
    await succeed('init')
    for (const command of ['pull', 'baseline'])
      expect((await succeed(command)).stderr).toMatch(/^warning: These tables have no transactions.*: posts\./m)
    expect(read('src/models/member.ts').match(/\w+!: .*/g)).toEqual([
      'id!: number',
      'name!: string',
      'active!: boolean',
      "role!: 'guest' | 'chair'",
      'days!: string | null',
      'joined!: number | null',
      'isPaid!: boolean',
      'flags!: number | null',
      'lastSeen!: Date | null',
      'changed!: Date',
      'posts!: Collection<Post>',
    ])
    await succeed('generate model Badge member:references')
    for (const command of ['verify --strict', 'migrate', 'check', 'diagram']) await succeed(command)
    for (const command of ['migrate', 'check']) await succeed(`${command} --database ${empty}`)

    const { Member, Badge } = await models(await env.open({ url }))
    const zoe = await Member.first()
    expect(zoe).toMatchObject({ name: 'Zoë', active: true, role: 'chair', days: 'mon,tue', joined: 2005 })
    expect(zoe).toMatchObject({ isPaid: true, flags: 5, lastSeen: null })
    expect(await zoe.posts.pluck('body')).toEqual(['Olé'])
    expect((await Badge.create({ member: zoe })).memberId).toBe(1)
  })

  it('shows a migration that is partly done in every command, and finishes it', async () => {
    const url = await env.createUrl()
    const steps = (table) =>
      `change(m) { m.removeColumn('people', 'name', 'string'); m.addColumn('${table}', 'age', 'integer') }`
    const { joinery, succeed, write, has } = project(second(steps('nowhere')), url)
    expect(await joinery('migrate')).toMatchObject({ code: 1, stderr: expect.stringContaining('It is partly done') })
    expect((await succeed('status')).stdout).toMatch(/^partial +002 +more\n1 applied, 1 partly done and 0 pending/m)
    for (const command of ['check', 'schema dump', 'baseline', 'migrate --dry-run']) {
      const stderr = expect.stringMatching(/migration 2 is partly done.*joinery migrate/)
      expect(await joinery(command), command).toMatchObject({ code: 1, stderr })
    }
    expect(has('db/schema.ts')).toBe(false)
    write({ 'db/migrate/002_more.ts': migration(steps('people')) })
    const { stdout } = await succeed('migrate')
    expect(stdout).toMatch(/removeColumn.* {2}already done\n {2}addColumn.* {2}\d.*s\n/)
    await succeed('check')
  })

  it('shows in a dry run the statement that fills nulls', async () => {
    const url = await env.createUrl()
    const { succeed } = project(second("change(m) { m.changeColumnNull('people', 'name', false, 'x') }"), url)
    expect((await succeed('migrate --dry-run')).stdout).toContain('UPDATE `people` SET `name` = ')
  })

  it.each([
    (name) => `use ${name}; delete from people`,
    (name) => `delete from \`${name}\`.people`,
    (name) => `create table ${name}.pets (id int)`,
    (name) => `drop database if exists ${name}`,
  ])("does not let SQL reach the user's database from the scratch one (%#)", async (sqlFor) => {
    const url = await env.createUrl()
    await project(PEOPLE, url).succeed('migrate')
    await query(url, "insert into people (name) values ('Real')")
    const { joinery } = project(second(`up: (s) => s.execute(${JSON.stringify(sqlFor(nameOf(url)))})`), url)
    for (const command of ['verify', 'migrate --dry-run']) {
      const { code, stdout, stderr } = await joinery(command)
      expect([code, stdout + stderr]).toEqual([1, expect.stringContaining('would reach it from the scratch database')])
    }
    expect(await query(url, 'select name from people')).toEqual(['Real'])
    expect(await query(url, 'show tables')).toEqual(['people', 'schema_migrations'])
  })

  it('uses scratchDatabase only if it is empty and another, and leaves it empty', async () => {
    const [url, scratch] = [await env.createUrl(), await env.createUrl()]
    const objects =
      'create view v as select * from people; create procedure p() select 1; create table pets (person_id bigint, foreign key (person_id) references people (id))'
    const verifyOn = (named) =>
      project(
        {
          ...second(`up: (s) => s.execute('${objects}')`),
          'joinery.config.ts': `export default { scratchDatabase: '${named}' }`,
        },
        url,
      ).joinery('verify')
    expect((await verifyOn(url.replace('mysql:', 'mariadb:'))).stderr).toContain('is the database itself')
    for (const _ of [1, 2]) expect(await verifyOn(scratch)).toMatchObject({ code: 0, stderr: '' })
    await query(scratch, 'create table precious (n integer); insert into precious values (1)')
    expect((await verifyOn(scratch)).stderr).toContain('is not empty: it has the table precious')
    expect(await query(scratch, 'select n from precious')).toEqual([1])
  })

  it('migrates with rights in one database only, and says what a scratch database needs', async () => {
    const root = await env.createUrl()
    const user = nameOf(root)
    const account = `${user}@'${(await query(root, 'select current_user()'))[0].split('@')[1]}'`
    await query(root, `create user ${account} identified by 'secret'; grant all on ${user}.* to ${account}`)
    onTestFinished(() => query(root, `drop user ${account}`))
    const { joinery, succeed } = project(
      PEOPLE,
      Object.assign(new URL(root), { username: user, password: 'secret' }).href,
    )
    for (const command of ['migrate', 'redo', 'schema dump']) await succeed(command)
    const { stderr } = await joinery('verify')
    expect(stderr).toMatch(/Access denied.*scratchDatabase/)
    await query(root, `grant all on ${/`.*`\.\*/.exec(stderr)[0]} to ${account}`)
    for (const command of ['verify', 'check']) await succeed(command)
  })

  it('does not wait for ever to drop a database that is in use', async () => {
    const url = await env.createUrl()
    const { joinery, succeed } = project(PEOPLE, url)
    await succeed('migrate')
    const db = await env.open({ url })
    const reader = await engineOf(db).begin({})
    await engineOf(db).within(reader.session, () => db.query('select * from people'))
    const outcome = await joinery('db drop --force').finally(reader.rollback)
    expect(outcome).toMatchObject({ code: 1, stderr: expect.stringContaining('is in use') })
    expect(await query(url, 'show tables')).toEqual(['people', 'schema_migrations'])
  })
})
