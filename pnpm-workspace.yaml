packages:
  - packages/*
  - examples/*
  # Next.js is large, so this example installs its own dependencies.
  - "!examples/next"

onlyBuiltDependencies:
  - better-sqlite3
  - esbuild
