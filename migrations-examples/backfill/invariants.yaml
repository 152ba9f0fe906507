invariants:
  placed:
    every: (o:Order)
    must: EXISTS { (o)-[:PLACED_BY]->(:Customer) }
  adult:
    every: (c:Customer)
    must: c.age >= 18
  status:
    every: (o:Order)
    must: o.status IN ['open', 'paid']
