/** Generated tests are the same on every run, unless `FC_SEED` picks other cases. */
export const SEED = Number(process.env.FC_SEED ?? 20240229)

if (!Number.isSafeInteger(SEED)) throw new Error('FC_SEED must be an integer')
