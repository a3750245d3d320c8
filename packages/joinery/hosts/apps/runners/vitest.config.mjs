export default { test: { globals: true, testTimeout: 60_000, hookTimeout: 60_000 } }
