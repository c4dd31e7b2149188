# From the checkout's root: docker build -f deploy/docker/Dockerfile -t fieldcast .
ARG BASE=debian:bookworm-slim

FROM ${BASE} AS build
WORKDIR /source
COPY deploy/packages.txt deploy/
RUN apt-get update && grep -v '^#' deploy/packages.txt | DEBIAN_FRONTEND=noninteractive \
    xargs apt-get install -y --no-install-recommends nodejs npm dpkg-dev file
COPY . .
RUN cmake -S . -B /build -G Ninja && cmake --build /build \
    && cpack --config /build/CPackConfig.cmake -B /package

FROM ${BASE}
COPY --from=build /package/*.deb /tmp/
# NVIDIA's container toolkit brings the driver, which needs libxext6 and an entry in EGL's list.
RUN apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
        /tmp/*.deb ca-certificates curl libxext6 tzdata \
    && rm -rf /tmp/*.deb /var/lib/apt/lists/* \
    && echo '{"file_format_version": "1.0.0", "ICD": {"library_path": "libEGL_nvidia.so.0"}}' \
        > /usr/share/glvnd/egl_vendor.d/10_nvidia.json \
    && install -d -o 10001 -g 10001 -m 700 /var/lib/fieldcast
COPY deploy/docker/entrypoint /usr/local/bin/
ENV NVIDIA_DRIVER_CAPABILITIES=graphics,utility,video,compute \
    STATE_DIRECTORY=/var/lib/fieldcast \
    XDG_CACHE_HOME=/var/lib/fieldcast/cache
USER 10001:10001
VOLUME /var/lib/fieldcast
EXPOSE 8080 8443
HEALTHCHECK --start-period=120s CMD curl --silent --fail http://127.0.0.1:8080/healthz \
    ${FIELDCAST_GUEST_TOKEN:+--oauth2-bearer "$FIELDCAST_GUEST_TOKEN"}
ENTRYPOINT ["entrypoint"]
CMD ["serve", "--lan"]
