// Two addresses may differ in case alone, so the lower-case form gets a property of its own.
MATCH (c:Customer)
SET c.searchEmail = toLower(c.email);
