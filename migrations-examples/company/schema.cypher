CREATE CONSTRAINT employee_email FOR (e:Employee) REQUIRE e.email IS UNIQUE;
CREATE CONSTRAINT department_name FOR (d:Department) REQUIRE d.name IS UNIQUE;
CREATE CONSTRAINT project_code FOR (p:Project) REQUIRE p.code IS UNIQUE;
