MATCH (e:Employee)-[w:WORKS_ON]->(p:Project {status: 'finished'})
MERGE (e)-[:WORKED_ON]->(p)
DELETE w;
