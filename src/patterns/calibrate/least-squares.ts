/** Gathers the normal equations of a linear fit, one observation at a time. */
export class LeastSquares {
  readonly #unknowns: number;
  /** A row for each unknown: its products with every term, then with the observed value. */
  readonly #rows: Float64Array[];

  constructor(unknowns: number) {
    this.#unknowns = unknowns;
    this.#rows = Array.from({ length: unknowns }, () => new Float64Array(unknowns + 1));
  }

  add(terms: ArrayLike<number>, value: number): void {
    const size = this.#unknowns;
    for (let i = 0; i < size; i++) {
      const row = this.#rows[i];
      const term = terms[i];
      if (term === 0) continue;
      for (let j = i; j < size; j++) row[j] += term * terms[j];
      row[size] += term * value;
    }
  }

  /** Undefined if the observations do not fix every unknown. It can be called once. */
  solve(): number[] | undefined {
    const [size, rows] = [this.#unknowns, this.#rows];
    const leastPivot = 1e-11 * Math.max(...rows.map((row, i) => row[i]));
    // The matrix is symmetric and positive, so its upper half is enough and no rows need swapping.
    for (let i = 0; i < size; i++) {
      if (!(rows[i][i] > leastPivot)) return undefined;
      for (let below = i + 1; below < size; below++) {
        const factor = rows[i][below] / rows[i][i];
        for (let j = below; j <= size; j++) rows[below][j] -= factor * rows[i][j];
      }
    }
    const solution = new Array<number>(size).fill(0);
    for (let i = size - 1; i >= 0; i--) {
      const known = solution.reduce((sum, value, j) => sum + value * rows[i][j], 0);
      solution[i] = (rows[i][size] - known) / rows[i][i];
    }
    return solution;
  }
}
