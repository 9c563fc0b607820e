/** An empty vector stands for a text that the embedder cannot read, and is like no other. */
export function dot(a: Float32Array, b: Float32Array): number {
  const length = Math.min(a.length, b.length);
  // Four running sums let the processor overlap the additions.
  let first = 0;
  let second = 0;
  let third = 0;
  let fourth = 0;
  let i = 0;
  for (; i < length - 3; i += 4) {
    first += (a[i] as number) * (b[i] as number);
    second += (a[i + 1] as number) * (b[i + 1] as number);
    third += (a[i + 2] as number) * (b[i + 2] as number);
    fourth += (a[i + 3] as number) * (b[i + 3] as number);
  }
  for (; i < length; i++) first += (a[i] as number) * (b[i] as number);
  return first + second + third + fourth;
}

/** Solves `A x = b` by Cholesky's method. `lower[i]` is row i of the positive-definite A, up to its diagonal; it is overwritten. */
export function solveSymmetric(lower: number[][], b: readonly number[]): number[] {
  const x = [...b];
  for (const [i, row] of lower.entries()) {
    for (let j = 0; j <= i; j++) {
      const above = lower[j] as number[];
      let rest = row[j] as number;
      for (let k = 0; k < j; k++) rest -= (row[k] as number) * (above[k] as number);
      row[j] = i === j ? Math.sqrt(Math.max(rest, 1e-9)) : rest / (above[j] as number);
    }
    let rest = x[i] as number;
    for (let k = 0; k < i; k++) rest -= (row[k] as number) * (x[k] as number);
    x[i] = rest / (row[i] as number);
  }
  for (let i = x.length - 1; i >= 0; i--) {
    const row = lower[i] as number[];
    const solved = (x[i] as number) / (row[i] as number);
    x[i] = solved;
    for (let k = 0; k < i; k++) x[k] = (x[k] as number) - (row[k] as number) * solved;
  }
  return x;
}
