invariants:
  placed:
    every: (s:Service)
    must: COUNT { (s)-[:RUNS_ON]->() } = 1
  capacity:
    every: (h:Host)
    must: COUNT { (h)<-[:RUNS_ON]-() } <= 1
  powered:
    endpoints: (:Service)-[:RUNS_ON]->(:Up)
