MATCH (c:Customer {closed: true})
DETACH DELETE c;
