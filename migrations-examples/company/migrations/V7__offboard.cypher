// Heads of department stay until someone replaces them.
MATCH (e:Employee {left: true})
WHERE NOT (e)<-[:HEADED_BY]-()
DETACH DELETE e;
