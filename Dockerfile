FROM golang:1.26-alpine AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -o /out/tessera ./cmd/tessera

# The image holds no store: name one in TESSERA_STORE.
FROM alpine:3.22
RUN adduser -D -u 10001 tessera
COPY --from=build /out/tessera /usr/local/bin/tessera
USER 10001
WORKDIR /home/tessera
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=6s --start-period=40s \
    CMD ["wget", "-q", "-Y", "off", "-O", "/dev/null", "http://127.0.0.1:8080/readyz"]
ENTRYPOINT ["tessera"]
CMD ["serve", "--listen", "0.0.0.0:8080"]
