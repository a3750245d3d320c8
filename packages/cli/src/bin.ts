#!/usr/bin/env node
console.error('This build of joinery has no commands. Run migrations with `new Migrator(db, { directory }).migrate()`.')
process.exitCode = 2
