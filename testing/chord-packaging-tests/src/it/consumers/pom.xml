<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>org.example</groupId>
  <artifactId>consumers</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <description>Applications that know nothing of Chord's build, each with one store.</description>

  <modules>
    <module>memory</module>
    <module>chronicle</module>
    <module>hazelcast</module>
    <module>redis</module>
    <module>modular</module>
    <module>micrometer</module>
    <module>web</module>
    <module>jackson</module>
    <module>spring</module>
    <module>bom-boot3</module>
    <module>bom-boot4</module>
    <module>acme</module>
    <module>shaded</module>
  </modules>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <maven.compiler.release>17</maven.compiler.release>
  </properties>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>3.5.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.16.0</version>
        <configuration>
          <compileSourceRoots>
            <root>${chord.root}/examples/quickstart</root>
            <root>${project.basedir}/../common</root>
            <root>${project.basedir}/src/main/java</root>
          </compileSourceRoots>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.11.0</version>
        <executions>
          <execution>
            <phase>compile</phase>
            <goals>
              <goal>build-classpath</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <outputFile>${project.build.directory}/classpath</outputFile>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Kotlin's compiler is large and slow to start. -->
    <profile>
      <id>kotlin</id>
      <activation>
        <property>
          <name>chord.long</name>
          <value>true</value>
        </property>
      </activation>
      <modules>
        <module>kotlin</module>
      </modules>
    </profile>
  </profiles>
</project>
