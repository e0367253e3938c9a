# From the top of the repository: docker build -f deploy/docker/Dockerfile -t reslot .
FROM debian:12-slim AS build
WORKDIR /source
COPY deploy/deps deploy/deps
RUN deploy/deps package
COPY . .
RUN cmake -S . -B /build -DBUILD_TESTING=OFF \
    && cmake --build /build --target reslot --parallel "$(nproc)" \
    && cpack --config /build/CPackConfig.cmake

FROM debian:12-slim
COPY --from=build /build/*.deb /tmp/reslot.deb
# The base image fixes the Debian release, and its security updates are wanted.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends /tmp/reslot.deb ca-certificates \
    && rm -rf /tmp/reslot.deb /var/lib/apt/lists/*
COPY deploy/docker/is-ready /usr/local/bin/
USER 65534:65534
ENTRYPOINT ["reslot"]
CMD ["--help"]
