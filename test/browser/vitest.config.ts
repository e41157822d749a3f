import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    // Each step of a journey builds on the one before.
    bail: 1,
    fileParallelism: false,
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 60_000 } },
    reporters: 'verbose'
  }
})
