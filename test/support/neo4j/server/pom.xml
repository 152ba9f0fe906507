<?xml version="1.0" encoding="UTF-8"?>
<!-- Fetches the test server. Neo4j is GPLv3, so it is used by the tests alone and never shipped. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>graphmig</groupId>
  <artifactId>test-server</artifactId>
  <version>1</version>
  <properties>
    <neo4j.version>5.26.30</neo4j.version>
  </properties>
  <dependencies>
    <dependency>
      <groupId>org.neo4j</groupId>
      <artifactId>neo4j</artifactId>
      <version>${neo4j.version}</version>
      <exclusions>
        <!-- It comes without its own dependencies, and APOC would load it when TLS starts. -->
        <exclusion>
          <groupId>org.apache.hadoop</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>
  <profiles>
    <profile>
      <!-- APOC must match the server, so it is left out when another version is named. -->
      <id>apoc</id>
      <activation>
        <property><name>!neo4j.version</name></property>
      </activation>
      <dependencies>
        <dependency>
          <groupId>org.neo4j.procedure</groupId>
          <artifactId>apoc-core</artifactId>
          <version>5.26.19</version>
        </dependency>
        <dependency>
          <groupId>org.neo4j.procedure</groupId>
          <artifactId>apoc-common</artifactId>
          <version>5.26.19</version>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
