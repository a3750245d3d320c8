# No package runs a build script, so better-sqlite3 is left uncompiled, as pnpm leaves it by default.
onlyBuiltDependencies: []
