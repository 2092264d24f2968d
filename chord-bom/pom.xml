<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- Whoever imports a BOM gets its parent's versions too, so this has none, and is the parent of Chord's build. -->
  <groupId>dev.chord</groupId>
  <artifactId>chord-bom</artifactId>
  <version>0.2.0</version>
  <packaging>pom</packaging>

  <name>Chord BOM</name>
  <description>The versions of Chord's modules, and of nothing else.</description>
  <inceptionYear>2026</inceptionYear>
  <licenses>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0</url>
    </license>
  </licenses>
  <developers>
    <developer>
      <name>The Chord authors</name>
    </developer>
  </developers>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>dev.chord</groupId>
        <artifactId>chord-api</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.chord</groupId>
        <artifactId>chord-core</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.chord</groupId>
        <artifactId>chord-store-memory</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.chord</groupId>
        <artifactId>chord-store-chronicle</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.chord</groupId>
        <artifactId>chord-store-hazelcast</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.chord</groupId>
        <artifactId>chord-store-redis</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.chord</groupId>
        <artifactId>chord-tck</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.chord</groupId>
        <artifactId>chord-micrometer</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.chord</groupId>
        <artifactId>chord-web</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.chord</groupId>
        <artifactId>chord-spring-boot-starter</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <plugins>
      <!-- For `mvn spotless:apply`, every module must name the plugin. -->
      <plugin>
        <groupId>com.diffplug.spotless</groupId>
        <artifactId>spotless-maven-plugin</artifactId>
        <version>3.11.0</version>
      </plugin>
    </plugins>
  </build>
</project>
