module.exports = {
  transform: { '\\.ts$': ['ts-jest', { tsconfig: { module: 'commonjs', rootDir: '.' } }] },
  testTimeout: 30_000,
}
