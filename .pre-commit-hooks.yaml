- id: graphmig
  name: graphmig
  description: Proves the Neo4j migrations safe that this commit adds, edits or affects.
  language: node
  entry: graphmig verify --git-base HEAD
  files: \.(cypher|cql|ya?ml|xml|json)$
  pass_filenames: false
