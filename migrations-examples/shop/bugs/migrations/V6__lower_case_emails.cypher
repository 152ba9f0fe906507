MATCH (c:Customer)
SET c.email = toLower(c.email);
