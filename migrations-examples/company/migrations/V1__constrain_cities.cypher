CREATE CONSTRAINT city_name FOR (c:City) REQUIRE c.name IS UNIQUE;
CREATE INDEX employee_name FOR (e:Employee) ON (e.name);
