description: Move an employee who heads no department
params: { email: STRING, to: STRING }
requires:
  - some: "(:Department {name: $to})"
steps:
  - match: "(e:Employee {email: $email})-[m:MEMBER_OF]->(), (d:Department {name: $to})"
    where: NOT (e)<-[:HEADED_BY]-()
    delete: m
    create: (e)-[:MEMBER_OF]->(d)
