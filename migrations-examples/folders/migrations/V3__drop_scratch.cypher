// Deleting only the folder itself would cut off what it holds.
MATCH (f)-[:INSIDE*0..]->(:Folder {id: 'scratch'})
DETACH DELETE f;
