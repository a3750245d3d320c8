// The table of the rebuild part, whose `age` becomes NOT NULL. SQLite has to copy a table for that.
import { generate, generatePeople } from './seeds.ts'

export const peopleTable = (name: string, age: string): string => `create table ${name} (
  id integer primary key, name text not null, email text not null, age ${age},
  created_at datetime not null, updated_at datetime not null)`

export const EMAIL_INDEX = 'create unique index people_email on people (email)'

export function rebuildSeed(rows: number): string[] {
  return [
    peopleTable('people', 'integer'),
    generatePeople(rows),
    EMAIL_INDEX,
    // A rebuild must keep these rows, and check their key.
    'create table notes (person_id integer not null references people (id) on delete cascade)',
    generate('notes', Math.floor(rows / 10), 'i * 10'),
  ]
}
