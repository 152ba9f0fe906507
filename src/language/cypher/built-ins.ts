// The functions that Neo4j 3.5 to 2026 has without a namespace. Users' own functions always have one.

const BY_ARITY: [least: number, most: number, names: string][] = [
  [0, 0, 'e file linenumber pi rand randomuuid timestamp'],
  [0, 1, 'count'],
  [
    1,
    1,
    `abs acos asin atan avg cardinality ceil ceiling char_length character_length collect collect_list cos cosh cot coth degrees
    elementid endnode exp floor haversin head id isempty isnan keys labels last length ln log log10 lower max min nodes path_length
    point properties radians relationships rels reverse shortestpath sign sin sinh size sqrt startnode stdev stdev_pop stdev_samp stdevp
    sum tail tan tanh toboolean tobooleanlist tobooleanornull tofloat tofloatlist tofloatornull toint tointeger tointegerlist
    tointegerornull tolower tostring tostringlist tostringornull toupper type upper valuetype vector_dimension_count`,
  ],
  [1, 2, 'btrim format isnormalized ltrim normalize rtrim trim'],
  [1, 3, 'round'],
  [
    2,
    2,
    'atan2 distance duration_between left nullif percentile_cont percentile_disc percentilecont percentiledisc property_exists right split',
  ],
  [2, 3, 'range substring'],
  [3, 4, 'replace'],
  [1, Infinity, 'allreduce coalesce vector vector_distance vector_norm'],
  [0, 2, 'date datetime local_datetime local_time localdatetime localtime time zoned_datetime zoned_time'],
  [1, 2, 'duration'],
];

/** By name, in lower case. */
export const BUILT_INS = new Map(
  BY_ARITY.flatMap(([least, most, names]) => names.split(/\s+/).map((name) => [name, { least, most }] as const)),
);
