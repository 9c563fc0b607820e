/** The unreflected checksums, starting from zero, that FLAC and Ogg use. */
export function createCrc(bits: 8 | 16 | 32, polynomial: number): (bytes: Iterable<number>) => number {
  const aligned = polynomial << (32 - bits);
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let value = byte << 24;
    for (let bit = 0; bit < 8; bit++) value = value < 0 ? (value << 1) ^ aligned : value << 1;
    return value;
  });
  return (bytes) => {
    let value = 0;
    for (const byte of bytes) value = (value << 8) ^ (table[(value >>> 24) ^ byte] as number);
    return value >>> (32 - bits);
  };
}
