# From the repository's root:  docker build -f deploy/Dockerfile -t evalsync .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN mvn --batch-mode -Dquick -Dmaven.test.skip package

FROM eclipse-temurin:17-jre
RUN useradd --uid 10001 --create-home evalsync && install -d -o evalsync /data
COPY --from=build /src/app/src/main/bin/evalsync /opt/evalsync/bin/evalsync
COPY --from=build /src/app/target/evalsync.jar /opt/evalsync/evalsync.jar
COPY --from=build /src/app/target/lib /opt/evalsync/lib
# Java would take a quarter of the memory limit. The state stores and SQLite need the rest, outside the heap.
ENV EVALSYNC_JAVA_OPTS=-XX:MaxRAMPercentage=60
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["/opt/evalsync/bin/evalsync"]
CMD ["serve", "--host", "0.0.0.0", "--data-dir", "/data"]
