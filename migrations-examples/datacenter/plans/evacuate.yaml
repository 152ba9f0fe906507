description: Move a service to a free host, which may be off.
params: { service: STRING, to: STRING }
actions:
  move: ../actions/move.yaml
  boot: ../actions/boot.cypher
  halt: ../actions/halt.cypher
given:
  - some: '(:Service {name: $service})'
  - some: '(h:Host {name: $to})'
    where: NOT (h)<-[:RUNS_ON]-()
goal:
  - some: '(:Service {name: $service})-[:RUNS_ON]->(:Host {name: $to})'
plan:
  - { action: boot, args: { host: $to } }
  - { action: move, args: { service: $service, host: $to } }
