<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.chord</groupId>
    <artifactId>chord-parent</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>chord-system-tests</artifactId>
  <name>Chord system tests</name>
  <description>The fault campaign, the fuzzers and the tests that span the stores. Not published.</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
    <test.jvm.args>"@${project.basedir}/../../bin/jvm.args" -XX:TieredStopAtLevel=1 -Dhazelcast.logging.type=none</test.jvm.args>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.chord</groupId>
      <artifactId>chord-store-memory</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.chord</groupId>
      <artifactId>chord-store-chronicle</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.chord</groupId>
      <artifactId>chord-store-hazelcast</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.chord</groupId>
      <artifactId>chord-store-redis</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.chord</groupId>
      <artifactId>chord-testbed</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.github.codemonstur</groupId>
      <artifactId>embedded-redis</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.code-intelligence</groupId>
      <artifactId>jazzer-junit</artifactId>
      <version>0.30.0</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <execution>
            <id>default-test</id>
            <configuration>
              <excludedGroups>jazzer</excludedGroups>
            </configuration>
          </execution>
          <!-- Jazzer instruments its JVM, and a small heap turns a huge allocation into a failure. -->
          <execution>
            <id>fuzz</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <includes>
                <include>**/*Fuzzer.java</include>
              </includes>
              <groups>jazzer</groups>
              <argLine>-Xmx256m -XX:+UseSerialGC -Djdk.attach.allowAttachSelf --enable-native-access=ALL-UNNAMED</argLine>
              <systemPropertyVariables>
                <jazzer.instrument>dev.chord.**</jazzer.instrument>
                <jazzer.custom_hook_includes>dev.chord.**</jazzer.custom_hook_includes>
              </systemPropertyVariables>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>campaign</id>
      <properties>
        <campaign.operations>1000000</campaign.operations>
        <campaign.storeOperations>100000</campaign.storeOperations>
      </properties>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-surefire-plugin</artifactId>
            <configuration>
              <systemPropertyVariables>
                <campaign.operations>${campaign.operations}</campaign.operations>
                <campaign.storeOperations>${campaign.storeOperations}</campaign.storeOperations>
              </systemPropertyVariables>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
    <profile>
      <id>fuzz</id>
      <properties>
        <fuzz.duration>30s</fuzz.duration>
      </properties>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-surefire-plugin</artifactId>
            <executions>
              <execution>
                <id>fuzz</id>
                <configuration>
                  <!-- Jazzer fuzzes one target in a JVM. -->
                  <reuseForks>false</reuseForks>
                  <environmentVariables>
                    <JAZZER_FUZZ>1</JAZZER_FUZZ>
                  </environmentVariables>
                  <systemPropertyVariables>
                    <jazzer.max_duration>${fuzz.duration}</jazzer.max_duration>
                    <junit.jupiter.execution.timeout.default>5m</junit.jupiter.execution.timeout.default>
                  </systemPropertyVariables>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
