MATCH (e:Employee) WHERE e.remote IS NULL
SET e.remote = false;
