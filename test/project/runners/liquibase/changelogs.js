// Generates Liquibase projects about a dairy. Each statement leaves a trace, so the graph tells what ran and in what order.
const { Random } = require('../../../../dist/src/base/random');

const SCHEMA = [
  'CREATE CONSTRAINT vat_code FOR (v:Vat) REQUIRE v.code IS UNIQUE',
  'CREATE CONSTRAINT culture_name FOR (c:Culture) REQUIRE c.name IS UNIQUE',
];
const GRAPH = `CREATE (:Log {trace: ''})-[:OF]->(d:Dairy), (:Log {trace: ''}),
  (a:Vat {code: 'a', starter: 'kefir'})-[:IN]->(d), (a)-[:IN]->(:Dairy), (:Vat {code: 'b'})-[:IN]->(d),
  (:Pail {size: 1})-[:IN]->(d), (:Pail {size: 2, lid: true})`;

const escaped = (text) => text.replace(/&/g, '&amp;').replace(/</g, '&lt;').replace(/"/g, '&quot;');
const IN_EXTENSION =
  /^(cypher|rename\w+|invertDirection|mergeNodes|propertyPolicy|extractProperty|toNodes|linkedFromSource|edition|version|cypherCheck)$/;

/** A part of a changelog is `[name, attributes, ...parts]`. The attribute `sql` is the text of an XML element. */
function toXml([name, { sql = '', ...attributes }, ...parts]) {
  const tag = IN_EXTENSION.test(name) ? `neo4j:${name}` : name;
  const written = Object.entries(attributes).map(([key, value]) => ` ${key}="${escaped(String(value))}"`);
  return `<${tag}${written.join('')}>${escaped(sql)}${parts.map(toXml).join('\n')}</${tag}>`;
}

function toJson([name, attributes, ...parts]) {
  const list = parts.map(toJson);
  if (/^(preConditions|and|or|not)$/.test(name)) {
    return { [name]: [...Object.entries(attributes).map(([key, value]) => ({ [key]: value })), ...list] };
  }
  if (name === 'mergeNodes') return { [name]: { ...attributes, propertyPolicies: list } };
  if (name === 'modifyChangeSets') return { [name]: list };
  if (name !== 'changeSet') return { [name]: Object.assign({ ...attributes }, ...list) };
  const guards = list.filter((each) => each.preConditions);
  return {
    changeSet: Object.assign({ ...attributes, changes: list.filter((each) => !each.preConditions) }, ...guards),
  };
}

const NAMESPACE = 'http://www.liquibase.org/xml/ns/dbchangelog';
const xmlFile = (parts) =>
  `<databaseChangeLog xmlns="${NAMESPACE}" xmlns:neo4j="${NAMESPACE}-ext" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="${NAMESPACE} ${NAMESPACE}/dbchangelog-latest.xsd">\n${parts.map(toXml).join('\n')}\n</databaseChangeLog>\n`;
const jsonFile = (parts) => JSON.stringify({ databaseChangeLog: parts.map(toJson) }, undefined, 1);

class ChangelogWriter {
  files = {};
  count = 0;

  constructor(seed) {
    this.random = new Random(seed);
    // Most projects have one oddity at most, so that none hides another.
    this.oddness = this.random.pick([0.04, 0.08, 0.15]);
  }

  /** The usual thing, or now and then one of the others. */
  mostly(usual, ...others) {
    return this.random.chance(this.oddness) ? this.random.pick(others) : usual;
  }

  some(most, make) {
    return Array.from({ length: 1 + this.random.below(most) }, make);
  }

  statement() {
    const mark = `'${this.count++} '`;
    const match = this.mostly(
      'MATCH (l:Log)',
      'MATCH (l:Log)-->(:Dairy)\n',
      'MATCH (l:Log)--(:Dairy)\n',
      'MATCH (:Dairy)<--(l:Log)',
      'MATCH (l:Log)-[]->(:Dairy)',
      'MATCH (l:Log) // both\n',
      "MATCH (l:Log) // the dairy's\n",
      'MATCH (l:Log) // one; two\n',
      'MATCH (l:Log) // both;\n',
      'MATCH (l:Log) // see -- below\n',
      'MATCH (l:Log)\n  // both\n',
      'MATCH (l:Log) /* one; two */',
      'MATCH (l:Log) -- both\n',
      'MATCH (l:Log) WITH l, 1 AS begin',
      'MATCH (l:Log) WHERE l.begin IS NULL',
      'MATCH (l:Log) WITH l, 1 AS\ngo',
      'MATCH (l:Log) WITH l, 4\n/ 2 AS half',
      'MATCH (l:Log) WITH l, 4\n  / 2 AS half',
    );
    const value = this.mostly(
      mark,
      ...["'a;b'", '"a;b"', "'a--b'", "'it\\'s;'", "'\\u00e9;'", "'\\u00e9'", "'a\\\\'", "'http://a/*b*/'", "'a\n/b'"],
      ...["['a]', ';'][1]", "['a', ';'][1]", '$mark', "CASE WHEN true THEN 'a' END", "'${herd}'", "'${HERD}'"],
    );
    const write = `SET l.trace = l.trace + ${value}`;
    const index = `CREATE INDEX pail_size IF NOT EXISTS FOR (p:Pail) ON (p.size)`;
    return this.mostly(
      `${match} ${write}`,
      `${match} ${write}`,
      `${match} CALL { WITH l ${write} } IN TRANSACTIONS`,
      index,
    );
  }

  script(most = 3) {
    const opening = this.mostly(
      '',
      '// first\n',
      '  // first\n',
      '-- first\n',
      '/* first */\n',
      '# first\n',
      ':begin\n',
    );
    const between = () =>
      this.mostly(
        ';\n',
        '; ',
        ';;\n',
        '\nGO\n',
        '\n/\n',
        '; // next\n',
        '; -- next\n',
        ' // next;\n',
        ';\n// next\n',
        ';\r\n',
      );
    const closing = this.mostly(
      this.random.pick(['', ';']),
      '; // last',
      '; -- last',
      '; /* last */',
      ' // last',
      '\n/',
      ';;',
    );
    return opening + this.some(most, () => this.statement()).reduce((text, each) => text + between() + each) + closing;
  }

  sending() {
    return this.mostly(
      {},
      { splitStatements: false },
      { stripComments: true },
      { stripComments: false },
      { endDelimiter: ';' },
    );
  }

  running() {
    return this.mostly(
      {},
      { runInTransaction: false },
      { dbms: 'oracle' },
      { dbms: 'neo4j' },
      { ignore: true },
      { runAlways: true },
    );
  }

  id() {
    return this.mostly(`c${this.count++}`, `c${this.count++}`, `c${this.count++}`, 'twin');
  }

  formatted() {
    const lines = this.some(3, () => {
      const settings = Object.entries({ ...this.sending(), ...this.running() }).map((each) => ` ${each.join(':')}`);
      const author = this.mostly('ann:', 'night shift:', '"night shift":', 'ann: ');
      const directive = this.mostly(
        '',
        ...['--comment: salt\n', '--comments: salt\n', '--validCheckSum: ANY\n', '-- changeset for salt\n'],
        ...['-- property names are short\n', '--property name:herd value:goats\n', '--rollback RETURN 1\n'],
        ...['--ignoreLines:1\nno Cypher\n', '--ignoreLines:start\nno\nCypher\n--ignoreLines:end\n', '--ignore:1\n'],
        ...['/* liquibase rollback\nRETURN 1\n*/\n', '--precondition-sql-check expectedResult:1 RETURN 1\n'],
        ...['--precondition-cypher-check expectedResult:1 RETURN 1\n', '--preconditions onFail:MARK_RAN\n'],
      );
      return `--changeset ${author}${this.id()}${settings.join('')}\n${directive}${this.mostly(this.script(), this.script(), '', '-- none')}\n`;
    });
    const header = this.mostly('--liquibase formatted cypher', '-- liquibase formatted sql', '\n--Liquibase Formatted');
    const top = this.mostly('', '/* the\nspring */\n', '// spring\n', '--comment: spring\n', 'CREATE (:Stray);\n');
    return `${header}\n${top}${lines.join('')}`;
  }

  check(depth = 0) {
    const nested = () => [this.random.pick(['and', 'or', 'not']), {}, ...this.some(2, () => this.check(depth + 1))];
    if (depth < 2 && this.random.chance(0.3)) return nested();
    return this.random.pick([
      ['edition', { enterprise: this.random.chance(0.5) }],
      ['version', { matches: this.random.pick(['5', '5.2', '5.26', '4.4']) }],
      ['dbms', { type: this.random.pick(['neo4j', 'oracle']) }],
    ]);
  }

  guards(reactions) {
    return this.mostly([], [['preConditions', { onFail: this.random.pick(reactions) }, this.check()]]);
  }

  refactoring() {
    const { random } = this;
    const batching = random.pick([
      {},
      {},
      { enableBatchImport: true },
      { enableBatchImport: true, batchSize: 1 },
      { batchSize: 1 },
    ]);
    const fragment = random.pick([
      '(n:Vat) WITH n ORDER BY n.code DESC',
      '(n:Pail) WITH n ORDER BY n.size',
      '(n:Pail)-[:IN]->()',
      "(n:Vat {code: 'a'})-[:IN]->()",
    ]);
    const policy = { nameMatcher: '.*', mergeStrategy: random.pick(['KEEP_FIRST', 'KEEP_LAST']) };
    const link = ['linkedFromSource', { withType: 'USES', withDirection: 'OUTGOING', merge: random.chance(0.5) }];
    const target = { withLabel: random.pick(['Culture', 'Starter']), withProperty: 'name', merge: random.chance(0.5) };
    return random.pick([
      ['renameLabel', { from: 'Pail', to: 'Bucket', ...batching }],
      ['renameType', { from: 'IN', to: 'AT', ...batching }],
      ['renameProperty', { from: 'size', to: random.pick(['litres', 'code']), ...batching }],
      ['invertDirection', { type: 'IN', ...batching }],
      ['mergeNodes', { fragment, outputVariable: 'n' }, ['propertyPolicy', policy]],
      [
        'extractProperty',
        { property: 'starter', fromNodes: '(v:Vat) WHERE v.starter IS NOT NULL', nodesNamed: 'v' },
        ['toNodes', target, ...(random.chance(0.7) ? [link] : [])],
      ],
    ]);
  }

  change(folder) {
    if (this.random.chance(0.85))
      return [this.random.pick(['sql', 'cypher']), { sql: this.script(2), ...this.sending() }];
    const path = `script${this.count++}.cql`;
    this.files[folder + path] = this.script();
    return ['sqlFile', { path, relativeToChangelogFile: true, ...this.sending() }];
  }

  changeSet(folder) {
    const order = this.mostly({}, { runOrder: 'first' }, { runOrder: 'last' });
    const attributes = { id: this.id(), author: 'ann', ...this.running(), ...order };
    const guards = this.guards(['HALT', 'CONTINUE', 'MARK_RAN', 'WARN']);
    return ['changeSet', attributes, ...guards, ...this.some(2, () => this.change(folder))];
  }

  /** Writes a changelog of any format, and returns its name. */
  changelog(folder, depth) {
    const format = this.random.pick(['xml', 'yaml', 'json', 'formatted', 'formatted', ...(depth > 0 ? ['plain'] : [])]);
    const isCypher = format === 'formatted' || format === 'plain';
    const extension = depth > 0 ? this.mostly('cypher', 'cql', 'sql') : 'cypher';
    const name = `${this.random.pick(['a', 'B', '1', '10', '2'])}-${this.count++}.${isCypher ? extension : format}`;
    if (format === 'formatted') this.files[folder + name] = this.formatted();
    else if (format === 'plain') this.files[folder + name] = this.mostly(this.script(1), this.script(2), '', '\n');
    else this.files[folder + name] = (format === 'xml' ? xmlFile : jsonFile)(this.parts(folder, depth));
    return name;
  }

  inclusion(folder, depth) {
    const relative = { relativeToChangelogFile: true };
    if (this.random.chance(0.5)) {
      const isAbsent = this.mostly(false, true);
      const file = isAbsent ? 'absent.xml' : this.changelog(folder, depth + 1);
      const include = [
        'include',
        { file, ...relative, ...(isAbsent ? { errorIfMissing: false } : this.mostly({}, { ignore: true })) },
      ];
      return this.mostly([include], [include, include], [['modifyChangeSets', {}, include]]);
    }
    const path = `part${this.count++}/`;
    if (this.mostly(false, true)) return [['includeAll', { path, ...relative, errorIfMissingOrEmpty: false }]];
    this.some(3, () => this.changelog(folder + path + this.random.pick(['', '', 'deep/']), 2));
    const filter = this.random.pick([{}, {}, {}, { maxDepth: 1 }, { minDepth: 2 }, { endsWithFilter: '.cypher' }]);
    return [['includeAll', { path, ...relative, ...filter }]];
  }

  parts(folder, depth) {
    const property = [
      'property',
      { name: 'herd', value: `herd${this.count++}`, ...this.mostly({}, { global: false }) },
    ];
    const part = () =>
      depth < 2 && this.random.chance(0.35) ? this.inclusion(folder, depth) : [this.changeSet(folder)];
    return [property, ...this.guards(['HALT', 'WARN']), ...this.some(2, part).flat()];
  }

  /** A refactoring stands alone, so that its counterexample can be the first graph. */
  root() {
    if (this.random.chance(0.8)) return this.changelog('', 0);
    const changeSet = [
      'changeSet',
      { id: 1, author: 'ann', runInTransaction: this.random.chance(0.5) },
      this.refactoring(),
    ];
    const [name, write] = this.random.pick([
      ['one.xml', xmlFile],
      ['one.yaml', jsonFile],
    ]);
    this.files[name] = write([changeSet]);
    return name;
  }
}

function generateChangelogs(seed) {
  const writer = new ChangelogWriter(seed);
  const root = writer.root();
  const settings = {
    'graphmig.yaml': 'runner: liquibase\nserver: { version: "5.26", edition: community }\n',
    'schema.cypher': SCHEMA.join(';\n'),
  };
  return { root, files: { ...writer.files, ...settings } };
}

module.exports = { generateChangelogs, GRAPH, SCHEMA };
