// An order must keep its customer.
MATCH (c:Customer {closed: true})
WHERE NOT (c)-[:PLACED]->()
DETACH DELETE c;
