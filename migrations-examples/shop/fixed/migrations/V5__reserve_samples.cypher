// Some products have nothing left to reserve.
MATCH (p:Product {sampled: true}) WHERE p.stock >= 1
SET p.stock = p.stock - 1;
