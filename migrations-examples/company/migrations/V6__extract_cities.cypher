MATCH (e:Employee) WHERE e.city IS NOT NULL
MERGE (c:City {name: e.city})
MERGE (e)-[:LIVES_IN]->(c)
REMOVE e.city;
