import { defineConfig } from "vitest/config";

// Many tests start the built command, which is slow on a busy machine. The limit only catches a hang.
const testTimeout = 120_000 + Number(process.env.FUZZ_SECONDS ?? 0) * 1000;
const shared = { testTimeout, hookTimeout: 120_000, setupFiles: ["test/support/setup.js"] };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...shared,
          name: "main",
          include: ["test/**/*.test.js"],
          exclude: ["test/live/**", "**/node_modules/**"],
        },
      },
      { test: { ...shared, name: "live", include: ["test/live/**/*.test.js"], fileParallelism: false } },
    ],
  },
});
