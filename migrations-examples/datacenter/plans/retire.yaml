description: Switch host c off, wherever its service has to go.
actions:
  move: ../actions/move.yaml
  boot: ../actions/boot.cypher
  halt: ../actions/halt.cypher
goal:
  - never: "(:Host:Up {name: 'c'})"
