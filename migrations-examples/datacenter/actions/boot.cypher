MATCH (h:Host {name: $host}) SET h:Up;
