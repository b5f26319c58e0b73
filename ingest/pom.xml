<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.evalsync</groupId>
    <artifactId>evalsync-parent</artifactId>
    <version>1.1.0</version>
  </parent>

  <artifactId>evalsync-ingest</artifactId>
  <description>Sources: each publishes changes to Kafka.</description>

  <properties>
    <slack.version>1.51.0</slack.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.evalsync</groupId>
      <artifactId>evalsync-schemas</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.evalsync</groupId>
      <artifactId>evalsync-topics</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.evalsync</groupId>
      <artifactId>evalsync-http</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.evalsync</groupId>
      <artifactId>evalsync-formats</artifactId>
    </dependency>
    <dependency>
      <groupId>org.eclipse.jgit</groupId>
      <artifactId>org.eclipse.jgit</artifactId>
    </dependency>
    <dependency>
      <groupId>org.eclipse.jgit</groupId>
      <artifactId>org.eclipse.jgit.ssh.apache</artifactId>
    </dependency>
    <!-- The SSH client needs it for Ed25519 keys. -->
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bcprov-jdk18on</artifactId>
      <version>1.82</version>
    </dependency>
    <dependency>
      <groupId>com.slack.api</groupId>
      <artifactId>bolt</artifactId>
      <version>${slack.version}</version>
    </dependency>
    <dependency>
      <groupId>com.slack.api</groupId>
      <artifactId>bolt-socket-mode</artifactId>
      <version>${slack.version}</version>
    </dependency>
    <dependency>
      <groupId>io.github.resilience4j</groupId>
      <artifactId>resilience4j-retry</artifactId>
    </dependency>
    <dependency>
      <groupId>io.javalin</groupId>
      <artifactId>javalin</artifactId>
    </dependency>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.evalsync</groupId>
      <artifactId>evalsync-sync</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.evalsync</groupId>
      <artifactId>evalsync-testkit</artifactId>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <!-- Trains the weights by which Slack threads are read. -->
    <dependency>
      <groupId>de.bwaldvogel</groupId>
      <artifactId>liblinear</artifactId>
      <version>2.44</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
