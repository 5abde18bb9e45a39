/** The chance that Student's t lies within ±t, by the finite series that whole degrees of freedom allow. */
function within(t: number, freedom: number): number {
  const angle = Math.atan(t / Math.sqrt(freedom));
  const odd = freedom % 2;
  let series = 0;
  for (let power = odd, term = Math.cos(angle) ** odd; power < freedom - 1; power += 2) {
    series += term;
    term *= (Math.cos(angle) ** 2 * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (angle + Math.sin(angle) * series) : Math.sin(angle) * series;
}

const known = new Map<string, number>();

/** The t that Student's distribution exceeds, on either side, with this chance. */
export function criticalT(chance: number, freedom: number): number {
  const key = `${chance} ${freedom}`;
  let [low, high] = [known.get(key) ?? 0, known.get(key) ?? 1e4];
  while (high - low > 1e-6) {
    const middle = (low + high) / 2;
    if (within(middle, freedom) < 1 - chance) low = middle;
    else high = middle;
  }
  known.set(key, high);
  return high;
}
