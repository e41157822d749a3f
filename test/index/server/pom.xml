<?xml version="1.0" encoding="UTF-8"?>
<!-- Resolves the jars of one search server for Launcher.java. Choose it with -P. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>io.github.datashare-network</groupId>
  <artifactId>test-search-server</artifactId>
  <version>1</version>
  <packaging>pom</packaging>

  <profiles>
    <profile>
      <id>elasticsearch-7.17</id>
      <properties>
        <engine>elasticsearch</engine>
        <engine.version>7.17.9</engine.version>
      </properties>
    </profile>
    <profile>
      <id>elasticsearch-7.9</id>
      <properties>
        <engine>elasticsearch</engine>
        <engine.version>7.9.1</engine.version>
      </properties>
    </profile>
    <profile>
      <id>opensearch-2.19</id>
      <properties>
        <engine>opensearch</engine>
        <engine.version>2.19.6</engine.version>
      </properties>
    </profile>
  </profiles>

  <dependencies>
    <dependency>
      <groupId>org.${engine}</groupId>
      <artifactId>${engine}</artifactId>
      <version>${engine.version}</version>
    </dependency>
    <dependency>
      <groupId>org.${engine}.plugin</groupId>
      <artifactId>transport-netty4-client</artifactId>
      <version>${engine.version}</version>
    </dependency>
    <dependency>
      <groupId>org.${engine}.plugin</groupId>
      <artifactId>parent-join-client</artifactId>
      <version>${engine.version}</version>
    </dependency>
    <!-- The servers need it, but declare it optional. -->
    <dependency>
      <groupId>org.apache.logging.log4j</groupId>
      <artifactId>log4j-core</artifactId>
      <version>2.21.0</version>
    </dependency>
    <dependency>
      <groupId>org.apache.logging.log4j</groupId>
      <artifactId>log4j-api</artifactId>
      <version>2.21.0</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.8.1</version>
      </plugin>
    </plugins>
  </build>
</project>
