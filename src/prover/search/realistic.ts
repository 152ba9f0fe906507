// Values that a property of a given name might really have.
import { sampleOf } from '../../language/values/structured';
import type { Value } from '../../language/values/value';

const PEOPLE = ['Ada', 'Ben', 'Cleo', 'Dev', 'Eli', 'Fay', 'Gus', 'Hana'];
const NUMBERS = [1n, 2n, 3n, 4n, 5n, 6n, 7n, 8n];
const numbered = (stem: string): string[] => NUMBERS.map((number) => `${stem}${number}`);

const BY_KEY: [RegExp, Value[]][] = [
  [/mail/i, PEOPLE.map((name) => `${name.toLowerCase()}@example.com`)],
  [/login|username|handle|owner|author/i, PEOPLE.map((name) => name.toLowerCase())],
  [/city|town/i, ['Lisbon', 'Nairobi', 'Osaka', 'Quito']],
  [/country/i, ['PT', 'KE', 'JP', 'EC']],
  [/salary|price|amount|budget|cost|total|balance|stock/i, [50n, 100n, 0n, 42000n, 250n]],
  [/year|^since$/i, [2021n, 2022n, 2023n]],
  [/([a-z]At|_at|[a-z]On|[dD]ate)$/, NUMBERS.map((_, index) => sampleOf('DATE', index))],
  [/^(is|has)[A-Z_]|active|enabled|deleted|archived/, [true, false]],
  [/(^id|Id|_id|ID)$|position|rank|order|count|number|age$|version|level|quantity/i, NUMBERS],
];

const PERSON_LABEL = /person|user|employee|author|customer|member|student/i;

function mostBelievable(key: string, labels: string[]): Value[] {
  for (const [pattern, values] of BY_KEY) {
    if (pattern.test(key)) return values;
  }
  if (!/name|title/i.test(key)) return numbered(`${key}-`);
  const isPerson = labels.some((label) => PERSON_LABEL.test(label));
  return isPerson ? PEOPLE : numbered(`${labels[0] ?? 'Item'} `);
}

/** The most believable come first. After every two of them come two others, for when the migration needs another type. */
export function realisticValues(key: string, labels: string[]): Value[] {
  const best = mostBelievable(key, labels);
  const others = typeof best[0] === 'string' ? NUMBERS : numbered(`${key}-`);
  return best.flatMap((value, index) => (index % 2 === 0 ? [value] : [value, others[index - 1], others[index]]));
}
