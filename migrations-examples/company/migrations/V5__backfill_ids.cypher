MATCH (e:Employee) WHERE e.id IS NULL
SET e.id = randomUUID();
