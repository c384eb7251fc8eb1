import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** Tests of pure code that mock nothing. They share a process, which then loads and compiles the solver once. */
const PURE = [
  "test/{audit,batch,model,report,study,table}/*.test.ts",
  "test/evaluate/!(kept-fits|threads).test.ts",
  "test/solver/!(linalg).test.ts",
];

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: "pure", include: PURE, isolate: false } },
      { extends: true, test: { name: "apart", include: ["test/**/*.test.ts"], exclude: PURE } },
    ],
    // The timeouts only catch hangs. Speed is measured by `npm run bench`.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The browser and storage tests often wait, so one more worker than there are cores keeps them busy.
    maxWorkers: Math.min(availableParallelism() + 1, 6),
  },
});
