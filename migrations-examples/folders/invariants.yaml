invariants:
  nesting: { endpoints: '(:Folder)-[:INSIDE]->(:Folder)' }
  one-parent:
    every: (f:Folder)
    must: COUNT { (f)-[:INSIDE]->() } <= 1
  no-cycle: { acyclic: INSIDE }
  on-a-drive:
    every: (f:Folder)
    must: EXISTS { (f)-[:INSIDE*0..]->(:Drive) }
