MATCH (p:Product {sampled: true})
SET p.stock = p.stock - 1;
