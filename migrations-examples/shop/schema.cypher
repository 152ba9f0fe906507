CREATE CONSTRAINT customer_email FOR (c:Customer) REQUIRE c.email IS UNIQUE;
CREATE CONSTRAINT product_sku FOR (p:Product) REQUIRE p.sku IS UNIQUE;
CREATE CONSTRAINT brand_name FOR (b:Brand) REQUIRE b.name IS UNIQUE;
