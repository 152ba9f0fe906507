description: Open a department, with an existing employee as its head
params: { name: STRING, head: STRING }
requires:
  - { name: name-is-free, never: "(:Department {name: $name})" }
steps:
  - match: "(e:Employee {email: $head})-[m:MEMBER_OF]->()"
    where: NOT (e)<-[:HEADED_BY]-()
    delete: m
    create: "(e)-[:MEMBER_OF]->(:Department {name: $name})-[:HEADED_BY]->(e)"
