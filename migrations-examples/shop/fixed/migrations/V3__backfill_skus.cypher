// One placeholder cannot serve two products.
MATCH (p:Product) WHERE p.sku IS NULL
SET p.sku = 'TBD-' + randomUUID();
