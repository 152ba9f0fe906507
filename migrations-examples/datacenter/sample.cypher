CREATE (:Service {name: 'api'})-[:RUNS_ON]->(:Host:Up {name: 'a'}),
  (:Service {name: 'db'})-[:RUNS_ON]->(:Host:Up {name: 'b'}),
  (:Service {name: 'cache'})-[:RUNS_ON]->(:Host:Up {name: 'c'}),
  (:Host {name: 'spare'});
