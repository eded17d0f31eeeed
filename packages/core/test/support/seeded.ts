import fc from 'fast-check';

/** The share of its cases that a random test runs. CI runs all of them. */
export const RUNS = Number(globalThis.process?.env.DELTASET_RUNS ?? 0.2);

/** DELTASET_RUNS multiplies the number of cases; DELTASET_SEED picks other ones. */
export function seeded(runs: number) {
  return {
    seed: Number(process.env.DELTASET_SEED ?? 20_010_101),
    numRuns: Math.ceil(runs * RUNS),
  };
}

/** A whole number without fast-check's leaning to the ends of the range, to be taken modulo something. */
export const pick = fc.noBias(fc.nat(999));

/** A repeatable stream of whole numbers below a bound. */
export function randomFrom(seed: number) {
  let state = seed + 1;
  return (below: number) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}
