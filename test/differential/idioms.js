// Generates the set phrases of real migrations among plain statements: seeding, deduplication, batches and APOC.
const { KEYS, LABELS, NUMBER_KEYS, StatementWriter, TYPES } = require('./statements');

class IdiomWriter extends StatementWriter {
  /** Seed data: a long list of literals, or a long run of MERGEs. */
  seeding() {
    const key = () => this.pick(['1', '2', '3', '4', '5']);
    const label = this.pick(LABELS);
    this.planted.push(`(:${label} {k: 1})`);
    if (this.random.chance(0.5)) {
      const isKeyed = this.random.chance(0.7);
      const item = (_, at) =>
        `{k: ${isKeyed ? at : key()}${this.maybe(0.9, () => `, m: ${this.pick([key(), key(), 'null'])}`)}}`;
      const write = this.pick([
        `MERGE (n:${label} {k: row.k})`,
        `CREATE (n:${label} {k: row.k})`,
        `MATCH (n:${label} {k: row.k})`,
      ]);
      return `UNWIND [${Array.from({ length: 9 }, item)}] AS row ${write} ${this.pick(['SET n.m = row.m', 'SET n += row', 'SET n.k = row.m'])}`;
    }
    const link = () => `(${this.pick(this.nodes)})-[:${this.pick(TYPES)}]->(${this.pick(this.nodes)})`;
    const node = () => {
      const name = this.declare(this.nodes, 'n');
      return `MERGE (${name}:${this.pick([label, ...LABELS])} {k: ${key()}})${this.maybe(0.4, () => ` ${this.pick(['ON CREATE', 'ON MATCH', ''])} SET ${name}.${this.pick(['m', 'm', 'm', 'k'])} = ${key()}`)}`;
    };
    const last = () =>
      this.choose(
        () => `CREATE ${link()}`,
        () => `CREATE (:${label} {k: 6})`,
        () => `SET ${this.setItems()}`,
      );
    return [node(), node(), node(), `MERGE ${link()}`, node(), this.maybe(0.7, last)].join('\n');
  }

  /** One of the ways in which people remove duplicates. */
  deduplication() {
    const [label, key] = [this.pick(LABELS), this.pick(KEYS)];
    this.planted.push(this.pick([`(:${label} {k: 1, t: 'a'})-[:R]->(:B)`, `(:${label} {k: 1, m: 1})`]));
    const group = `MATCH (n:${label}) WITH n.${key} AS key, collect(n) AS found${this.pick(['', ' WHERE size(found) > 1'])}`;
    const extras = this.pick([
      'tail(found)',
      'found[1..]',
      'found[0..1]',
      'found[2..]',
      '[x IN found WHERE x.m IS NULL]',
    ]);
    const fate = this.pick(['DETACH DELETE x', 'DETACH DELETE x', 'DELETE x', `REMOVE x:${label}`, `REMOVE x.${key}`]);
    return this.pick([
      `${group} FOREACH (x IN ${extras} | ${fate})`,
      `${group} WITH found, ${this.pick(['head', 'last'])}(found) AS kept UNWIND found AS x WITH x, kept WHERE x <> kept CREATE (x)-[:S]->(kept)`,
      `MATCH (n:${label}) WITH n.${key} AS key, ${this.pick(['min', 'max'])}(n.m) AS best MATCH (x:${label} {${key}: key}) WHERE x.m <> best ${fate}`,
      `${group} CALL apoc.refactor.mergeNodes(found, {properties: '${this.pick(['discard', 'overwrite'])}'}) YIELD node RETURN count(*)`,
    ]);
  }

  /** The last clause of a statement that calls APOC. */
  procedure() {
    const [node, [relationship], [label, other], type] = [
      this.pick(this.nodes),
      this.relationships,
      this.random.shuffled(LABELS),
      this.pick(TYPES),
    ];
    const call = this.pick([
      `create.addLabels(${node}, ['${label}']) YIELD node`,
      `create.removeLabels(${node}, ['${label}', '${other}']) YIELD node`,
      `create.setProperty(${node}, 'k', ${this.pick(['1', 'null', `${node}.m`])}) YIELD node`,
      `create.relationship(${node}, '${type}', {k: ${node}.k}, ${this.pick(this.nodes)}) YIELD rel`,
      `create.node(['${label}'], {k: ${node}.m}) YIELD node`,
      `do.when(${node}.m IS NULL, 'SET x.t = "a"', 'SET x:${label}', {x: ${node}}) YIELD value`,
      ...(relationship
        ? [
            `refactor.setType(${relationship}, '${type}') YIELD output`,
            `refactor.invert(${relationship}) YIELD output`,
            `refactor.${this.pick(['from', 'to'])}(${relationship}, ${node}) YIELD output`,
          ]
        : []),
    ]);
    return `CALL apoc.${call} RETURN count(*)`;
  }

  /** A statement whose batches commit by themselves. */
  batched() {
    const rows = this.match();
    const [names, [label, other], [key, otherKey]] = [
      this.entities.join(', '),
      this.random.shuffled(LABELS),
      this.random.shuffled(NUMBER_KEYS),
    ];
    return this.choose(
      [
        3,
        () =>
          `CALL apoc.periodic.iterate("${rows} RETURN ${names}", "${this.write(false)}", {batchSize: ${this.pick([1, 100])}})`,
      ],
      [
        2,
        () =>
          `${rows} CALL (*) { ${this.write(false)} } IN TRANSACTIONS OF ${this.pick([1, 2])} ROWS${this.pick(['', '', ' ON ERROR CONTINUE'])}`,
      ],
      () =>
        `CALL apoc.refactor.rename.${this.pick([`label('${label}', '${other}')`, "type('R', 'S')", `nodeProperty('${key}', '${otherKey}')`, `typeProperty('${key}', '${otherKey}')`])}`,
    );
  }

  /** `standsAlone` allows what cannot share a transaction. */
  statement(standsAlone) {
    this.forgetVariables();
    const branch = () => `MATCH (n:${this.pick(LABELS)}) RETURN n`;
    const union = () => {
      this.nodes.push('n');
      return `CALL () { ${branch()} UNION ${this.pick(['', 'ALL'])} ${branch()} } ${this.write()}`;
    };
    const dynamic = () => {
      const [rows, node] = [this.match(), this.pick(this.nodes)];
      const name = (names) =>
        `CASE WHEN ${this.predicate(2)} THEN '${this.pick(names)}' ELSE '${this.pick(names)}' END`;
      return `${rows} WITH *, ${name(LABELS)} AS label, ${name(NUMBER_KEYS)} AS key ${this.pick([`SET ${node}:$(label)`, `REMOVE ${node}:$(label)`, `SET ${node}[key] = 1`, `REMOVE ${node}[key]`])}`;
    };
    return this.choose(
      [20, () => super.statement()],
      [2, () => this.deduplication()],
      [2, () => `${this.match()} ${this.procedure()}`],
      standsAlone && [3, () => this.batched()],
      () => this.seeding(),
      union,
      dynamic,
    );
  }
}

module.exports = { IdiomWriter };
