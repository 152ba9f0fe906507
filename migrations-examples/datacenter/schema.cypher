CREATE CONSTRAINT host_name FOR (h:Host) REQUIRE h.name IS UNIQUE;
CREATE CONSTRAINT service_name FOR (s:Service) REQUIRE s.name IS UNIQUE;
