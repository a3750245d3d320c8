import { openWith } from './support.ts'

/** Desks, and the files, notes and loans that point at them. */
export const office = (env) =>
  openWith(env, {
    desks: (t) => t.string('name').integer('tenant').datetime('deleted_at'),
    files: (t) =>
      t
        .string('name', { index: { unique: true } })
        .integer('tenant', 'state', 'views')
        .decimal('fee', { precision: 6, scale: 2 })
        .datetime('deleted_at')
        .references('desk'),
    notes: (t) => t.references('desk'),
    loans: (t) => t.references('desk', 'file').string('note').datetime('deleted_at'),
    desks_files: [{ id: false }, (t) => t.references('desk', 'file')],
  })
