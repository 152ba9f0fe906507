// Generates rules in description logic. Each part is a pair: graphmig's text, and OWL's functional syntax.
const { Random } = require('../../../../dist/src/base/random');

const [LABELS, TYPES, NAMES] = [
  ['A', 'B', 'C'],
  ['R', 'S'],
  ['a', 'b'],
];

const named = (name) => [name, `:${name}`];
const owl = (form, ...parts) => `${form}(${parts.map((part) => (Array.isArray(part) ? part[1] : part)).join(' ')})`;

class Writer {
  /** OWL has no paths, so the second text means nothing with `paths`. */
  constructor(random, { paths, counts }) {
    Object.assign(this, { random, paths, counts });
  }

  hop() {
    const type = named(this.random.pick(TYPES));
    return this.random.chance(0.3) ? [`inv(${type[0]})`, owl('ObjectInverseOf', type)] : type;
  }

  role() {
    if (!this.paths || this.random.chance(0.45)) return this.hop();
    const [[a], [b], label] = [this.hop(), this.hop(), this.random.pick(LABELS)];
    const forms = [
      `${a}*`,
      `${a}*`,
      `(${a} / ${a}*)`,
      `(${a} | ${b})*`,
      `(${a} / ${b})*`,
      `ran(${a}, ${label})*`,
      `(${a} & ${b})`,
      `(${a} \\ ${b})*`,
    ];
    return [this.random.pick(forms), ''];
  }

  concept(depth) {
    const { random } = this;
    const name = random.pick(NAMES);
    if (depth === 0 || random.chance(0.2))
      return random.chance(0.12) ? [`{${name}}`, owl('ObjectOneOf', `:${name}`)] : named(random.pick(LABELS));
    const [a, b, role, hop] = [this.concept(depth - 1), this.concept(depth - 1), this.role(), this.hop()];
    const bound = random.pick([1, 1, 2, 3]);
    const counted = [
      [`<= ${bound} ${hop[0]}.${a[0]}`, owl('ObjectMaxCardinality', bound, hop, a)],
      [`>= ${bound + 1} ${hop[0]}.${a[0]}`, owl('ObjectMinCardinality', bound + 1, hop, a)],
    ];
    return random.pick([
      [`not ${a[0]}`, owl('ObjectComplementOf', a)],
      [`not ${b[0]}`, owl('ObjectComplementOf', b)],
      [`(${a[0]} and ${b[0]})`, owl('ObjectIntersectionOf', a, b)],
      [`(${a[0]} or ${b[0]})`, owl('ObjectUnionOf', a, b)],
      [`exists ${role[0]}.${a[0]}`, owl('ObjectSomeValuesFrom', role, a)],
      [`forall ${role[0]}.${a[0]}`, owl('ObjectAllValuesFrom', role, a)],
      ...(this.counts ? counted : []),
    ]);
  }

  rule() {
    const { random } = this;
    const left = random.chance(0.35) ? ['Top', 'owl:Thing'] : this.concept(1);
    const [right, type, a, b] = [this.concept(2), ...[TYPES, NAMES, NAMES].map((some) => named(random.pick(some)))];
    const inclusion = [`${left[0]} sub ${right[0]}`, owl('SubClassOf', left, right)];
    return random.pick([
      ...Array(4).fill(inclusion),
      [`${a[0]} in ${right[0]}`, owl('ClassAssertion', right, a)],
      [`(${a[0]}, ${b[0]}) in ${type[0]}`, owl('ObjectPropertyAssertion', type, a, b)],
    ]);
  }
}

function generateKnowledge(seed, features) {
  const random = new Random(seed);
  const writer = new Writer(random, features);
  const rules = Array.from({ length: 4 + random.below(4) }, () => writer.rule());
  const declarations = [
    ...LABELS.map((name) => `Class(:${name})`),
    ...TYPES.map((name) => `ObjectProperty(:${name})`),
    ...NAMES.map((name) => `NamedIndividual(:${name})`),
  ].map((each) => `Declaration(${each})`);
  const prefixes = 'Prefix(:=<urn:graphmig#>)\nPrefix(owl:=<http://www.w3.org/2002/07/owl#>)';
  const texts = rules.map(([text]) => text);
  return {
    texts,
    ontology: `${prefixes}\nOntology(<urn:graphmig>\n${[...declarations, ...rules.map(([, text]) => text)].join('\n')}\n)\n`,
    // The goal follows only if no graph with a node keeps the rules.
    claim: JSON.stringify({ given: texts.map((dl) => ({ dl })), goal: [{ dl: 'Top sub Bottom' }] }),
  };
}

module.exports = { generateKnowledge, LABELS, NAMES, TYPES };
