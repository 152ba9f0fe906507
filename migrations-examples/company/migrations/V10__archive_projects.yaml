description: Mark the projects that nobody works on
steps:
  - dl: Archived += Project and not exists inv(WORKS_ON).Top
ensures:
  - name: idle-means-archived
    every: (p:Project)
    where: NOT (p)<-[:WORKS_ON]-()
    must: p:Archived
