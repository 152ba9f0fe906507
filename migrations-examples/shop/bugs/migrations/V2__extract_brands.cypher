MATCH (p:Product)
MERGE (b:Brand {name: p.brand})
MERGE (p)-[:MADE_BY]->(b);
