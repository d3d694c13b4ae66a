import fc from "fast-check";

// Properties are seeded, so that a run can be repeated. FUZZ_SECONDS runs each one that long on fresh seeds.
const seconds = Number(process.env.FUZZ_SECONDS ?? 0);
fc.configureGlobal(
  seconds > 0
    ? { numRuns: Number.MAX_SAFE_INTEGER, interruptAfterTimeLimit: seconds * 1000 }
    : { seed: 1433, numRuns: 200 },
);
