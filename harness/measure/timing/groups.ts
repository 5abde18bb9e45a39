/**
 * Splits strategies into groups whose processes fit in memory together. Each group starts with the baseline, which is
 * strategy 0, and has at least one other.
 */
export function groupsThatFit(bytes: readonly number[], availableBytes: number): number[][] {
  const groups = [[0]];
  let used = bytes[0];
  for (let index = 1; index < bytes.length; index++) {
    if (used + bytes[index] > availableBytes && index > 1) {
      groups.push([0]);
      used = bytes[0];
    }
    groups[groups.length - 1].push(index);
    used += bytes[index];
  }
  return groups;
}
