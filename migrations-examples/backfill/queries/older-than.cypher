MATCH (o:Order)-[:PLACED_BY]->(c:Customer)
WHERE c.age > $age
RETURN o.id;
