MATCH (c:City) WHERE NOT (c)--()
DELETE c;
