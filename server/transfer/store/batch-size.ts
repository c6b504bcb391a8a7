const LEAST_ROWS = 1000;
/** Under every database's limit on the parameters of one look-up. */
const MOST_ROWS = 20_000;
const BATCHES_PER_FILE = 50;
/** For its look-ups and its transaction. A server on the same SQLite file waits for the second. */
const LONGEST_MS = 1500;

/**
 * Each commit rewrites pages all over the indexes, so a longer file is written in longer batches,
 * as far as the machine gets through one in good time.
 */
export class BatchSize {
  readonly most: number;
  rows: number = LEAST_ROWS;

  constructor(entries: number) {
    this.most = Math.min(MOST_ROWS, Math.max(LEAST_ROWS, Math.ceil(entries / BATCHES_PER_FILE)));
  }

  /** Takes the time that the last batch took. */
  adjust(ms: number): void {
    const fitting = Math.floor(this.rows * Math.min(2, LONGEST_MS / ms));
    this.rows = Math.min(this.most, Math.max(LEAST_ROWS, fitting));
  }
}
