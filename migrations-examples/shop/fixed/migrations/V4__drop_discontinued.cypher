// Neo4j refuses to delete a node that has relationships.
MATCH (p:Product {discontinued: true})
DETACH DELETE p;
