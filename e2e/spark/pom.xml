<!-- The Delta Lake release that matches the PySpark in requirements.txt. Spark brings Scala and ANTLR itself. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>tamiz</groupId>
  <artifactId>spark-suite</artifactId>
  <version>0</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency>
      <groupId>io.delta</groupId>
      <artifactId>delta-spark_2.13</artifactId>
      <version>4.0.1</version>
    </dependency>
  </dependencies>
</project>
