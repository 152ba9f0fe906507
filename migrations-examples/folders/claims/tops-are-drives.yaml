goal:
  - every: (f:Folder)
    where: NOT (f)-[:INSIDE]->()
    must: f:Drive
