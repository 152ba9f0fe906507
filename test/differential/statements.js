// Generates Cypher statements over a small vocabulary, and remembers the patterns that they look for.
const LABELS = ['A', 'B', 'C'];
const TYPES = ['R', 'S'];
const NUMBER_KEYS = ['k', 'm'];
const KEYS = [...NUMBER_KEYS, 't'];

class StatementWriter {
  /** Patterns to plant in graphs, as Cypher that CREATE accepts. */
  planted = [];
  nodes = [];
  relationships = [];
  numbers = [];
  count = 0;

  constructor(random, parameters) {
    this.random = random;
    this.parameters = parameters;
  }

  /** Calls one of the makers; a pair gives a maker a weight. */
  choose(...makers) {
    const weighted = makers
      .filter(Boolean)
      .flatMap((each) => (Array.isArray(each) ? Array(each[0]).fill(each[1]) : [each]));
    return this.random.pick(weighted)();
  }

  maybe(probability, make) {
    return this.random.chance(probability) ? make() : '';
  }

  pick(items) {
    return this.random.pick(items);
  }

  get entities() {
    return [...this.nodes, ...this.relationships];
  }

  declare(list, prefix) {
    const name = `${prefix}${this.count++}`;
    list?.push(name);
    return name;
  }

  number(depth = 0) {
    const inner = () => this.number(depth + 1);
    return this.choose(
      [3, () => this.pick(['1', '2', '3', '1', '2', '1.0', '0'])],
      this.entities.length > 0 && [5, () => `${this.pick(this.entities)}.${this.pick(NUMBER_KEYS)}`],
      this.numbers.length > 0 && [3, () => this.pick(this.numbers)],
      this.parameters && (() => '$p'),
      depth < 2 && [
        2,
        () =>
          `(${inner()} ${this.pick(['+', '-', '+', '*'])} ${this.random.chance(0.7) ? this.pick(['1', '2']) : inner()})`,
      ],
      depth < 2 && (() => `coalesce(${inner()}, ${inner()})`),
      depth < 1 &&
        (() => `CASE WHEN ${this.predicate(1)} THEN ${inner()} ${this.maybe(0.7, () => `ELSE ${inner()} `)}END`),
      depth < 1 &&
        (() =>
          this.choose(
            () => `CASE ${inner()} WHEN 1 THEN 2 ELSE ${inner()} END`,
            () => `abs(${inner()})`,
            () => `(${inner()} ${this.pick(['/', '%'])} 2)`,
            () => `size(${this.text(1)})`,
          )),
      depth < 1 && this.nodes.length > 0 && !this.inMerge && (() => `COUNT { ${this.around()} }`),
    );
  }

  text(depth = 0) {
    const inner = () => this.text(depth + 1);
    return this.choose(
      [3, () => this.pick(["'a'", "'b'", "'A'"])],
      this.entities.length > 0 && [4, () => `${this.pick(this.entities)}.t`],
      depth < 2 && (() => `${this.pick(['toLower', 'toUpper', 'trim'])}(${inner()})`),
      depth < 1 &&
        (() =>
          this.choose(
            () => `(${inner()} + ${inner()})`,
            () => `toString(${this.number(2)})`,
            () => `coalesce(${inner()}, 'b')`,
          )),
    );
  }

  value(key) {
    if (this.random.chance(0.05)) return key === 't' ? 'randomUUID()' : 'null';
    return key === 't' ? this.text() : this.number();
  }

  /** A pattern that starts at a bound node and binds nothing. */
  around() {
    const far = this.choose([3, () => '()'], [2, () => `(:${this.pick(LABELS)})`], () => `(${this.pick(this.nodes)})`);
    return `(${this.pick(this.nodes)})${this.arrow(
      this.maybe(0.85, () => `:${this.pick(TYPES)}`),
      true,
    )}${far}`;
  }

  arrow(inside, mayBeUndirected) {
    return this.choose(
      [3, () => `-[${inside}]->`],
      [2, () => `<-[${inside}]-`],
      mayBeUndirected && (() => `-[${inside}]-`),
    );
  }

  predicate(depth = 0) {
    const inner = () => this.predicate(depth + 1);
    const hasNodes = this.nodes.length > 0;
    return this.choose(
      [4, () => `${this.number(1)} ${this.pick(['=', '<>', '<', '<=', '>', '>=', '>=', '<>'])} ${this.number(2)}`],
      this.entities.length > 0 && [
        3,
        () => `${this.pick(this.entities)}.${this.pick(KEYS)} IS ${this.pick(['', 'NOT ', 'NOT '])}NULL`,
      ],
      () =>
        this.choose(
          () => `${this.text(1)} ${this.pick(['=', '<>', '<', 'STARTS WITH'])} ${this.text(2)}`,
          () => `${this.number(2)} IN [1, ${this.pick(['2', 'null', "'a'"])}]`,
          () => `${this.number(2)} IS :: INTEGER`,
        ),
      hasNodes && (() => `${this.pick(this.nodes)}:${this.pick([...LABELS, '!A', '(A|B)'])}`),
      hasNodes && !this.inMerge && [2, () => `${this.pick(['', 'NOT '])}EXISTS { ${this.around()} }`],
      hasNodes && !this.inMerge && (() => `COUNT { ${this.around()} } ${this.pick(['= 1', '<= 1', '> 1', '= 0'])}`),
      this.nodes.length > 1 && (() => `${this.nodes[0]} <> ${this.pick(this.nodes)}`),
      depth < 2 && [2, () => `(${inner()} ${this.pick(['AND', 'OR', 'OR', 'XOR'])} ${inner()})`],
      depth < 2 && (() => `NOT (${inner()})`),
    );
  }

  properties(probability, most = 2) {
    const keys = this.random.shuffled(KEYS).slice(0, 1 + this.random.below(most));
    return this.maybe(
      probability,
      () =>
        ` {${keys
          .map(
            (key) =>
              `${key}: ${this.value(key)
                .replace('randomUUID()', "'b'")
                .replace(/^null$/, '3')}`,
          )
          .join(', ')}}`,
    );
  }

  match(keyword = 'MATCH') {
    const bound = [...this.nodes];
    const node = () => {
      if (bound.length > 0 && this.random.chance(0.4)) return [`(${this.pick(bound)})`, '()'];
      const rest =
        this.maybe(0.75, () => `:${this.pick(LABELS)}`) + this.maybe(0.15, () => ` {k: ${this.pick(['1', '2'])}}`);
      return [`(${this.declare(this.nodes, 'n')}${rest})`, `(${rest})`];
    };
    const hop = () => {
      const type = this.pick(TYPES);
      const arrow = this.arrow('@', true);
      const written = this.choose(
        [6, () => `:${type}`],
        () => '',
        () => ':R|S',
      );
      return [
        arrow.replace('@', this.declare(this.relationships, 'r') + written),
        arrow.replace('@', `:${type}`).replace(/^(-.*-)$/, '$1>'),
      ];
    };
    const parts = [node()];
    for (let hops = this.pick([0, 0, 1, 1, 1, bound.length > 0 ? 1 : 2]); hops > 0; hops--) parts.push(hop(), node());
    if (bound.length === 0 && parts.length < 4 && this.random.chance(0.2)) parts.push([', ', ', '], node());
    this.planted.push(parts.map(([, plant]) => plant).join(''));
    return `${keyword} ${parts.map(([text]) => text).join('')}${this.maybe(0.35, () => ` WHERE ${this.predicate()}`)}`;
  }

  project() {
    const kept = this.entities.filter(() => this.random.chance(0.75));
    const computed = this.choose(
      [3, () => this.number()],
      () => 'count(*)',
      this.entities.length > 0 && (() => `count(${this.pick(['', 'DISTINCT '])}${this.pick(this.entities)})`),
    );
    const isKeyed = this.random.chance(0.25);
    const key = isKeyed ? this.number(2) : undefined;
    this.nodes = this.nodes.filter((name) => kept.includes(name));
    this.relationships = this.relationships.filter((name) => kept.includes(name));
    this.numbers = [];
    const items = [
      ...kept,
      ...[computed, key].filter(Boolean).map((each) => `${each} AS ${this.declare(this.numbers, 'v')}`),
    ];
    return `WITH ${this.maybe(0.25, () => 'DISTINCT ')}${items.join(', ')}${this.maybe(0.25, () => ` WHERE ${this.predicate(1)}`)}`;
  }

  read() {
    return this.choose(
      [3, () => this.match()],
      [2, () => this.match('OPTIONAL MATCH')],
      [3, () => this.project()],
      () => `UNWIND [${this.number(1)}, ${this.number(2)}] AS ${this.declare(this.numbers, 'v')}`,
    );
  }

  setItems(targets = this.entities) {
    let target = this.pick(targets);
    const item = () => {
      if (this.random.chance(0.3)) target = this.pick(targets);
      const key = this.pick(KEYS);
      return this.choose(
        [10, () => `${target}.${key} = ${this.value(key)}`],
        this.nodes.includes(target) && [3, () => `${target}:${this.pick(LABELS)}`],
        () =>
          `${target} ${this.pick(['+=', '='])} ${this.random.chance(0.7) ? this.properties(1) : `properties(${target === targets[0] ? target : this.pick(targets)})`}`,
      );
    };
    return Array.from({ length: this.pick([1, 1, 1, 2, 2, 3]) }, item).join(', ');
  }

  /** Returns the pattern and the variables that it introduces. */
  newPattern(isMerge) {
    const [nodes, relationships] = [[], []];
    const fresh = () =>
      `(${this.declare(nodes, 'n')}:${this.pick(LABELS)}${this.properties(0.8, isMerge ? this.pick([1, 1, 2]) : 3)})`;
    const end = () => (this.nodes.length > 0 && this.random.chance(0.75) ? `(${this.pick(this.nodes)})` : fresh());
    const hop = () =>
      this.arrow(`${this.declare(relationships, 'r')}:${this.pick(TYPES)}${this.properties(0.3, 1)}`, isMerge) + end();
    const text = this.random.chance(0.45) ? fresh() : end() + hop() + this.maybe(0.08, hop);
    this.nodes.push(...nodes);
    this.relationships.push(...relationships);
    return [text, [...nodes, ...relationships]];
  }

  merge() {
    // Neo4j allows no subquery in MERGE.
    this.inMerge = true;
    const [pattern, made] = this.newPattern(true);
    const action = (event) =>
      this.maybe(0.3, () => ` ON ${event} SET ${this.setItems(this.random.chance(0.85) ? made : this.entities)}`);
    const text = `MERGE ${pattern}${action('CREATE')}${action('MATCH')}`;
    this.inMerge = false;
    return text;
  }

  delete() {
    const target = this.pick(this.entities);
    const detach = this.nodes.includes(target) && this.random.chance(0.7);
    const text = `${detach ? 'DETACH ' : ''}DELETE ${target}${this.maybe(detach || this.relationships.length === 0 ? 0 : 0.3, () => `, ${this.pick(this.relationships)}`)}`;
    if (this.random.chance(0.85))
      for (const list of ['nodes', 'relationships']) this[list] = this[list].filter((name) => name !== target);
    return text;
  }

  /** FOREACH or CALL {}, whose variables do not outlive it. */
  block() {
    const saved = [this.nodes, this.relationships, this.numbers].map((list) => [...list]);
    const body = () => Array.from({ length: this.pick([1, 1, 2]) }, () => this.write(false)).join(' ');
    const text = this.choose(
      [
        2,
        () =>
          `FOREACH (${this.declare(undefined, 'v')} IN CASE WHEN ${this.predicate(1)} THEN [1] ELSE [] END | ${body()})`,
      ],
      () => `FOREACH (${this.declare(this.numbers, 'v')} IN [1, 2] | ${body()})`,
      () => `WITH *, 1 AS ${this.declare(undefined, 'v')} CALL (*) { ${body()} }`,
    );
    [this.nodes, this.relationships, this.numbers] = saved;
    return text;
  }

  write(mayNest = true) {
    const hasEntities = this.entities.length > 0;
    return this.choose(
      hasEntities && [8, () => `SET ${this.setItems()}`],
      hasEntities && [2, () => `REMOVE ${this.pick(this.entities)}.${this.pick(KEYS)}`],
      this.nodes.length > 0 && (() => `REMOVE ${this.pick(this.nodes)}:${this.pick(LABELS)}`),
      [3, () => `CREATE ${this.newPattern(false)[0]}`],
      [4, () => this.merge()],
      hasEntities && [3, () => this.delete()],
      mayNest && [2, () => this.block()],
    );
  }

  statement() {
    this.forgetVariables();
    const writes = () => Array.from({ length: this.pick([1, 1, 1, 2, 2, 3]) }, () => this.write());
    const clauses = this.random.chance(0.9) ? [this.match()] : [];
    if (clauses.length > 0 && this.random.chance(0.35)) clauses.push(this.read());
    clauses.push(...writes());
    if (this.random.chance(0.12))
      clauses.push(
        this.project(),
        this.maybe(0.5, () => this.match()),
        this.write(),
      );
    return clauses.filter(Boolean).join('\n');
  }

  forgetVariables() {
    [this.nodes, this.relationships, this.numbers] = [[], [], []];
  }
}

module.exports = { StatementWriter, LABELS, TYPES, KEYS, NUMBER_KEYS };
