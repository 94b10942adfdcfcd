# Apache publishes no image of Fuseki, so this one is built from its release.
FROM maven:3.9-eclipse-temurin-21 AS fetch
WORKDIR /fetch
RUN mvn --batch-mode --quiet dependency:copy -Dartifact=org.apache.jena:jena-fuseki-server:5.6.0 -Dmdep.stripVersion=true -DoutputDirectory=.

FROM eclipse-temurin:21-jre
# A new volume takes the owner of the folder that it covers.
RUN useradd --uid 10001 --create-home fuseki && install -d -o fuseki /data
COPY --from=fetch /fetch/jena-fuseki-server.jar /opt/fuseki.jar
USER 10001
WORKDIR /home/fuseki
EXPOSE 3030
ENTRYPOINT ["java", "-Xmx2g", "-cp", "/opt/fuseki.jar", "org.apache.jena.fuseki.main.cmds.FusekiMainCmd"]
CMD ["--port", "3030", "--tdb2", "--loc", "/data", "--update", "/ds"]
