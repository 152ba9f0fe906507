// Without the WHERE, an archive that lies within the reports would end up inside itself.
MATCH (reports:Folder {id: 'reports'})-[old:INSIDE]->(), (archive:Folder {id: 'archive'})
WHERE NOT (archive)-[:INSIDE*0..]->(reports)
DELETE old
CREATE (reports)-[:INSIDE]->(archive);
