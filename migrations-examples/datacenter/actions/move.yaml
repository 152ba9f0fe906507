params: { service: STRING, host: STRING }
steps:
  - match: '(s:Service {name: $service})-[r:RUNS_ON]->(), (h:Host {name: $host})'
    delete: r
    create: (s)-[:RUNS_ON]->(h)
