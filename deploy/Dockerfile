# Build the binary first: CGO_ENABLED=0 go build -o deploy/nullswarm ./cmd/nullswarm
FROM scratch
COPY nullswarm /nullswarm
USER 65532:65532
EXPOSE 4222 4223 4224 4225
ENTRYPOINT ["/nullswarm"]
