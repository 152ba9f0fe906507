MATCH (p:Product {discontinued: true})
DELETE p;
