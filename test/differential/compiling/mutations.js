// Changes a valid statement a little, in the ways that people slip. Many of the results still parse.
const KEYWORD =
  /^(MATCH|OPTIONAL|WITH|WHERE|SET|REMOVE|CREATE|MERGE|DELETE|DETACH|RETURN|UNWIND|CALL|FOREACH|UNION|ORDER|LIMIT|SKIP|YIELD)$/i;
const TOKEN = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`|\/\/.*|\$?\w+(?:\.\d+)?|<>|<=|>=|\+=|\s+|[^]/g;

/** In these, `?` stands for a name of the statement. */
const EXPRESSIONS =
  `1 ; -1 ; 1.5 ; 'a' ; true ; null ; [] ; [1, 2] ; ['a'] ; [1, 'a'] ; {k: 1} ; $p ; ? ; ? ; ? ; ?.k ; ?.k ; [?] ; ?[0] ;
  ?['k'] ; ?[1..] ; ? + 1 ; ? + 'a' ; ? + ? ; ? - ? ; ? * 2 ; -? ; ? || 'a' ; ? != 1 ; ? IN ? ; ? =~ 'a' ; NOT ? ; ? AND ? ; ?:A ;
  ? STARTS WITH 'a' ; ? IS NULL ; ? IS :: STRING ; ? {.k} ; count(*) ; count(?) ; collect(?) ; sum(?) ; max(?) ; avg(?.k) ;
  ?.k + count(*) ; count(count(?)) ; count(rand()) ; size(?) ; length(?) ; type(?) ; labels(?) ; keys(?) ; properties(?) ; id(?) ;
  nodes(?) ; head(?) ; last(?) ; tail(?) ; reverse(?) ; coalesce(?, ?) ; toString(?) ; toInteger(?) ; toFloat(?) ; toBoolean(?) ;
  toLower(?) ; trim(?) ; abs(?) ; round(?) ; split(?, ',') ; substring(?, ?) ; range(1, ?) ; date() ; date(?) ; duration('P1D') ;
  startNode(?) ; exists(?.k) ; size((?)-->()) ; (?)-->() ; toUpper(DISTINCT ?) ; apoc.text.join(?, ',') ; apoc.coll.toSet(?) ;
  [x IN ? | x] ; [x IN [1] | count(x)] ; any(x IN ? WHERE x) ; all(x IN [1]) ; reduce(s = 0, x IN ? | s + x) ; [(?)-->(z) | z] ;
  CASE WHEN ? THEN 1 END ; CASE ? WHEN 1 THEN 'a' ELSE ? END ; EXISTS { (?)-->() } ; COUNT { MATCH (z) RETURN z AS ? } ;
  COLLECT { MATCH (z) RETURN z } ; COLLECT { MATCH (z) }`.split(/\s*;\s*/);

const CLAUSES =
  `WITH * ; WITH ? ; WITH ?.k ; WITH DISTINCT ? ; WITH count(*) AS ? ; WITH *, § AS z ; WITH § AS ? ; WITH * ORDER BY § ;
  WITH ? ORDER BY § ; WITH ?, count(*) AS z ORDER BY § ; WITH *, 1 AS z WHERE § ; WITH * LIMIT § ; WHERE § ; MATCH (?) ; MATCH (z {k: §}) ;
  MATCH ()-[?]->() ; MATCH ()-[?*]->() ; MATCH ? = (z)-->() ; MATCH (z:A|B:C) ; MATCH ()-[z:R:S]->() ; MATCH ()-[z:R|:S]->() ;
  MATCH z = shortestPath((?)-[*]-(?)) ; MATCH (?)-[z]->{1,2}() ; OPTIONAL MATCH (?)-->(z) ; UNWIND § AS z ; UNWIND § AS ? ; SET ?.k = § ;
  SET ? = § ; SET ? += § ; SET ?:A ; SET ?[§] = 1 ; SET ?:$(§) ; REMOVE ?.k ; REMOVE ?:A ; DELETE § ; DETACH DELETE ? ; CREATE (?) ;
  CREATE (z {k: §}) ; CREATE (?)-[:R]->(?) ; CREATE (z:A), (y {k: z.k}) ; CREATE ()-[?:R]->() ; MERGE (z:A {k: §}) ; MERGE (?)-[:R]-(z) ;
  FOREACH (z IN § | SET z.k = 1) ; FOREACH (z IN [1] | WITH z CREATE ()) ; CALL { WITH ? SET ?.k = 1 } ; CALL { RETURN § AS z } ;
  CALL (?) { RETURN § AS ? } ; CALL (?) { MATCH (z) } ; CALL (*) { WITH 1 AS ? RETURN 1 AS z } ; CALL { RETURN § } ;
  CALL (?) { SET ?.k = 1 } IN TRANSACTIONS ; CALL () { CREATE () } IN TRANSACTIONS OF § ROWS ; CALL db.labels() ; CALL db.labels() YIELD ? ;
  CALL db.labels() YIELD label ; CALL db.labels YIELD label ; CALL db.labels() YIELD * ; CALL db.awaitIndexes(§) ;
  CALL apoc.create.addLabels(?, §) YIELD node ; CALL apoc.refactor.setType(?, 'R') YIELD output AS z ; RETURN * ; RETURN § ; FINISH ;
  UNION RETURN 1 AS z ; UNION CREATE () ; LIMIT 1 ; FILTER § ; LET z = § ; LOAD CSV FROM § AS z`.split(/\s*;\s*/);

class Mutator {
  constructor(text, random) {
    this.random = random;
    this.tokens = text.match(TOKEN).filter((token) => !token.startsWith('//'));
    const bound = text.matchAll(/(?:[([]|\bAS |\bYIELD )([a-z]\w*)\b(?![(.])/g);
    this.names = [...new Set([...bound].map(([, name]) => name))];
  }

  name() {
    return this.names.length > 0 ? this.random.pick(this.names) : 'z';
  }

  filled(form) {
    return form.replaceAll('§', () => this.random.pick(EXPRESSIONS)).replaceAll('?', () => this.name());
  }

  /** Some place whose token passes the test, or else the end. */
  placeOf(test) {
    const places = [...this.tokens.keys()].filter((place) => test(this.tokens[place]));
    return places.length > 0 ? this.random.pick(places) : this.tokens.length;
  }

  clauseStart() {
    return this.random.chance(0.2) ? this.tokens.length : this.placeOf((token) => KEYWORD.test(token));
  }

  addClause() {
    this.tokens.splice(this.clauseStart(), 0, ` ${this.filled(this.random.pick(CLAUSES))} `);
  }

  dropClause() {
    const start = this.clauseStart();
    const next = this.tokens.findIndex((token, place) => place > start && KEYWORD.test(token));
    this.tokens.splice(start, next < 0 ? Infinity : next - start);
  }

  replaceValue() {
    const place = this.placeOf((token) => /^['"\d$]/.test(token) || this.names.includes(token));
    this.tokens.splice(place, 1, this.filled('§'));
  }

  replaceName() {
    const place = this.placeOf((token) => this.names.includes(token));
    this.tokens.splice(place, 1, this.name());
  }

  dropToken() {
    this.tokens.splice(
      this.placeOf((token) => token.trim() !== ''),
      1,
    );
  }
}

const CHANGES = [
  'addClause',
  'addClause',
  'addClause',
  'addClause',
  'replaceValue',
  'replaceValue',
  'replaceName',
  'dropClause',
  'dropToken',
];

function mutated(text, random) {
  const mutator = new Mutator(text, random);
  mutator[random.pick(CHANGES)]();
  return mutator.tokens.join('').trim();
}

module.exports = { mutated };
