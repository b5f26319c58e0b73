<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.evalsync</groupId>
    <artifactId>evalsync-parent</artifactId>
    <version>1.1.0</version>
  </parent>

  <artifactId>evalsync-packaging</artifactId>
  <description>With -Prelease, turns the plain archive into one with its own Java runtime, and a wheel.</description>

  <dependencies>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-compress</artifactId>
    </dependency>
    <!-- Only so that the plain archive is built first. -->
    <dependency>
      <groupId>dev.evalsync</groupId>
      <artifactId>evalsync-app</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.evalsync</groupId>
      <artifactId>evalsync-testkit</artifactId>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <profiles>
    <profile>
      <id>release</id>
      <build>
        <plugins>
          <plugin>
            <groupId>org.codehaus.mojo</groupId>
            <artifactId>exec-maven-plugin</artifactId>
            <version>3.5.1</version>
            <executions>
              <execution>
                <phase>package</phase>
                <goals>
                  <goal>java</goal>
                </goals>
                <configuration>
                  <mainClass>dev.evalsync.packaging.Packager</mainClass>
                  <arguments>
                    <argument>${project.basedir}/../app/target</argument>
                    <argument>${project.version}</argument>
                  </arguments>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-failsafe-plugin</artifactId>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
