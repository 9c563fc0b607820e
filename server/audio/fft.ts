/** Returns an in-place radix-2 Fourier transform. `size` is a power of two. */
export function createFft(size: number): (real: Float64Array, imaginary: Float64Array) => void {
  const cosines = Float64Array.from({ length: size / 2 }, (_, step) => Math.cos((2 * Math.PI * step) / size));
  const sines = Float64Array.from({ length: size / 2 }, (_, step) => -Math.sin((2 * Math.PI * step) / size));
  const reversed = new Uint32Array(size);
  for (let index = 1; index < size; index++) {
    reversed[index] = ((reversed[index >> 1] as number) >> 1) | (index & 1 ? size >> 1 : 0);
  }

  function reorder(values: Float64Array): void {
    for (let index = 0; index < size; index++) {
      const other = reversed[index] as number;
      if (other <= index) continue;
      const value = values[index] as number;
      values[index] = values[other] as number;
      values[other] = value;
    }
  }

  return (real, imaginary) => {
    reorder(real);
    reorder(imaginary);
    for (let half = 1, stride = size >> 1; half < size; half *= 2, stride >>= 1) {
      for (let step = 0; step < half; step++) {
        const cos = cosines[step * stride] as number;
        const sin = sines[step * stride] as number;
        for (let low = step, high = step + half; low < size; low += 2 * half, high += 2 * half) {
          const turnedReal = (real[high] as number) * cos - (imaginary[high] as number) * sin;
          const turnedImaginary = (real[high] as number) * sin + (imaginary[high] as number) * cos;
          real[high] = (real[low] as number) - turnedReal;
          imaginary[high] = (imaginary[low] as number) - turnedImaginary;
          real[low] = (real[low] as number) + turnedReal;
          imaginary[low] = (imaginary[low] as number) + turnedImaginary;
        }
      }
    }
  };
}
