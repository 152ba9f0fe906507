MATCH (h:Host {name: $host}) REMOVE h:Up;
