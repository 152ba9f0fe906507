description: Can these actions leave a service without a host?
actions:
  move: ../actions/move.yaml
  boot: ../actions/boot.cypher
  halt: ../actions/halt.cypher
goal:
  - some: (s:Service)
    where: NOT (s)-[:RUNS_ON]->()
