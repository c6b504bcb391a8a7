/** `--quick` only shows that every section still runs. */
export const isQuick = process.argv.includes("--quick");

/** A number of users, tokens or rows. */
export const sized = (count) => (isQuick ? Math.ceil(count / 100) : count);

/** A number of rounds or seconds. */
export const repeated = (count) => (isQuick ? 1 : count);
