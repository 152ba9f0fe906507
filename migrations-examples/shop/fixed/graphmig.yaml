schema: ../schema.cypher
invariants: ../invariants.yaml
