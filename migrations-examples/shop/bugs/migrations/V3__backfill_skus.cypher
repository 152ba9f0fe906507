MATCH (p:Product) WHERE p.sku IS NULL
SET p.sku = 'TBD';
