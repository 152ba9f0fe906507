invariants:
  kinds: { disjoint: [Customer, Order, Product, Brand] }
  placing: { endpoints: "(:Customer)-[:PLACED]->(:Order)" }
  one-customer:
    every: (o:Order)
    must: COUNT { (o)<-[:PLACED]-() } = 1
  stock:
    every: (p:Product)
    must: p.stock >= 0
