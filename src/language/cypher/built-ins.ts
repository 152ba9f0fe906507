// What Neo4j and APOC bring along, by name: which functions exist or aggregate, and which calls cannot write.
// The procedures that write are in ../procedures, and the results of functions in ../values/functions.ts.

/** The functions that Neo4j 3.5 to 2026 has without a namespace. Users' own functions always have one. */
const BY_ARITY: { least: number; most: number; names: string }[] = [
  { least: 0, most: 0, names: 'e file linenumber pi rand randomuuid timestamp' },
  { least: 0, most: 1, names: 'count' },
  {
    least: 1,
    most: 1,
    names: `abs acos asin atan avg cardinality ceil ceiling char_length character_length collect collect_list cos cosh cot coth degrees
    elementid endnode exp floor haversin head id isempty isnan keys labels last length ln log log10 lower max min nodes path_length
    point properties radians relationships rels reverse shortestpath sign sin sinh size sqrt startnode stdev stdev_pop stdev_samp stdevp
    sum tail tan tanh toboolean tobooleanlist tobooleanornull tofloat tofloatlist tofloatornull toint tointeger tointegerlist
    tointegerornull tolower tostring tostringlist tostringornull toupper type upper valuetype vector_dimension_count`,
  },
  { least: 1, most: 2, names: 'btrim format isnormalized ltrim normalize rtrim trim' },
  { least: 1, most: 3, names: 'round' },
  {
    least: 2,
    most: 2,
    names:
      'atan2 distance duration_between left nullif percentile_cont percentile_disc percentilecont percentiledisc property_exists right split',
  },
  { least: 2, most: 3, names: 'range substring' },
  { least: 3, most: 4, names: 'replace' },
  { least: 1, most: Infinity, names: 'allreduce coalesce vector vector_distance vector_norm' },
  {
    least: 0,
    most: 2,
    names: 'date datetime local_datetime local_time localdatetime localtime time zoned_datetime zoned_time',
  },
  { least: 1, most: 2, names: 'duration' },
];

/** By name, in lower case. */
export const BUILT_INS = new Map(
  BY_ARITY.flatMap(({ least, most, names }) => names.split(/\s+/).map((name) => [name, { least, most }] as const)),
);

const AGGREGATES = new Set('count collect sum avg min max stdev stdevp percentilecont percentiledisc'.split(' '));

/** `name` is in lower case. */
export const isAggregatingFunction = (name: string): boolean => AGGREGATES.has(name) || name.startsWith('apoc.agg.');

/** Functions that can run Cypher, and so write, or that fail on purpose. In lower case. */
export const FUNCTIONS_WITH_EFFECTS = /^apoc\.(cypher\.|util\.validate)/;

/** They change no data and no constraint, and run no Cypher that they are given. */
export const READ_ONLY_PROCEDURES = [
  /^db\.(await\w+|labels|relationshipTypes|propertyKeys|indexes|constraints|info|ping|resample\w+|clearQueryCaches|prepareForReplanning|checkpoint)$/i,
  /^db\.(create(Label|Property|RelationshipType)|(schema|stats)\.\w+|index\.(fulltext|vector)\.\w+)$/i,
  /^(dbms\.(components|info|list\w+|procedures|functions|queryJmx|showCurrentUser|security\.\w+)|tx\.[gs]etMetaData)$/i,
  /^apoc\.(coll|custom|lock|log|meta|neighbors|path|paths|search|spatial|text|trigger|warmup)\./i,
  /^apoc\.(algo\.(aStar\w*|allSimplePaths|cover|dijkstra\w*)|export\.[\w.]+(?<!\.query)|load\.\w+)$/i,
  /^apoc\.(help|util\.sleep|convert\.toTree|create\.uuids|nodes\.(get|rels|cycles)|periodic\.list|stats\.degrees)$/i,
  /^apoc\.schema\.(nodes|relationships|properties\.\w+)$/i,
];
