MATCH (drive:Folder:Drive)
CREATE (:Folder {id: randomUUID(), name: 'Bin'})-[:INSIDE]->(drive);
