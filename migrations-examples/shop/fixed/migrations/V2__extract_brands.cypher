// MERGE fails on null, and some products have no brand.
MATCH (p:Product) WHERE p.brand IS NOT NULL
MERGE (b:Brand {name: p.brand})
MERGE (p)-[:MADE_BY]->(b);
