// The order of migrations' versions.

const numbersIn = (version: string): bigint[] => (version.match(/\d+/g) ?? []).map(BigInt);

/** Part by part, as numbers: 2 comes before 10, and 1 is 01 and 1.0. */
export function compareVersions(a: string, b: string): number {
  const left = numbersIn(a);
  const right = numbersIn(b);
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const difference = (left[index] ?? 0n) - (right[index] ?? 0n);
    if (difference !== 0n) return difference < 0n ? -1 : 1;
  }
  return 0;
}
