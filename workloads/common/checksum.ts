/** Adds a value to a checksum in which order matters. */
export function fold(checksum: number, value: number): number {
  return (Math.imul(checksum, 31) + value) | 0;
}

/** Scrambles a pair, for checksums that are sums and so ignore order. */
export function mix(a: number, b: number): number {
  const product = Math.imul(a + 1, 0x9e3779b1) ^ Math.imul(b + 1, 0x85ebca6b);
  return product ^ (product >>> 15);
}
