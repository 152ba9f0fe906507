description: Swap the hosts of api and db, and switch host c off.
actions:
  move: ../actions/move.yaml
  boot: ../actions/boot.cypher
  halt: ../actions/halt.cypher
goal:
  - some: "(:Service {name: 'api'})-[:RUNS_ON]->(:Host {name: 'b'})"
  - some: "(:Service {name: 'db'})-[:RUNS_ON]->(:Host {name: 'a'})"
  - never: "(:Host:Up {name: 'c'})"
