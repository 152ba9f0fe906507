// The backfill has not reached order 2.
CREATE (:Order {id: 1, status: 'paid'})-[:PLACED_BY]->(:Customer {id: 7, age: 30}), (:Order {id: 2});
