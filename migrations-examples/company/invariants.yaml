invariants:
  kinds: { disjoint: [Employee, Department, Project, City] }
  membership: { endpoints: "(:Employee)-[:MEMBER_OF]->(:Department)" }
  leadership: { endpoints: "(:Department)-[:HEADED_BY]->(:Employee)" }
  one-department:
    every: (e:Employee)
    must: COUNT { (e)-[:MEMBER_OF]->() } = 1
  one-head:
    every: (d:Department)
    must: COUNT { (d)-[:HEADED_BY]->() } = 1
  head-is-member:
    every: (d)-[:HEADED_BY]->(e)
    must: EXISTS { (e)-[:MEMBER_OF]->(d) }
  salary:
    every: (e:Employee)
    where: e.salary IS NOT NULL
    must: e.salary >= 0
  project-status:
    every: (p:Project)
    must: p.status IN ['active', 'finished']
    since: "3"
  no-work-on-finished:
    never: "(:Employee)-[:WORKS_ON]->(:Project {status: 'finished'})"
    since: "4"
  has-id:
    every: (e:Employee)
    must: e.id IS NOT NULL
    since: "5"
