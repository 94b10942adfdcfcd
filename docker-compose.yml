# Tessera beside Oxigraph, or beside Fuseki. See docs/docker.md.
#
# Neither store asks for a password, and whoever reaches one can change any
# rule. So their ports are not published.

services:
  tessera:
    build: .
    environment:
      TESSERA_STORE: http://oxigraph:7878
      TESSERA_ADMIN_TOKEN: ${TESSERA_ADMIN_TOKEN:?set it in .env, as docs/docker.md shows}
      TESSERA_AUDIT: "-"
    ports:
      - "127.0.0.1:8080:8080"
    depends_on: [oxigraph]
    restart: unless-stopped

  oxigraph:
    image: oxigraph/oxigraph:0.5.13
    command: ["serve", "--location", "/data", "--bind", "0.0.0.0:7878", "--timeout-s", "15"]
    # As process 1, Oxigraph would ignore the signal to stop.
    init: true
    volumes:
      - oxigraph:/data
    restart: unless-stopped

  tessera-fuseki:
    profiles: [fuseki]
    build: .
    environment:
      TESSERA_STORE: http://fuseki:3030/ds
      TESSERA_ADMIN_TOKEN: ${TESSERA_ADMIN_TOKEN:?set it in .env, as docs/docker.md shows}
      TESSERA_AUDIT: "-"
    ports:
      - "127.0.0.1:8081:8080"
    depends_on: [fuseki]
    restart: unless-stopped

  fuseki:
    profiles: [fuseki]
    build: deploy/fuseki
    # Fuseki logs every query, and this driver rotates the log.
    logging:
      driver: local
    volumes:
      - fuseki:/data
    restart: unless-stopped

volumes:
  oxigraph:
  fuseki:
