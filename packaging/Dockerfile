# docker build -f packaging/Dockerfile -t myrmex .
# docker run --rm --gpus all myrmex selftest --backend cuda
ARG CUDA=13.0.0

FROM nvidia/cuda:${CUDA}-devel-ubuntu24.04 AS build
COPY . /source
WORKDIR /source
RUN scripts/build && cmake --build build --target package

FROM nvidia/cuda:${CUDA}-base-ubuntu24.04
COPY --from=build /source/build/myrmex_*.deb /tmp/
RUN apt-get update \
    && apt-get install -y --no-install-recommends /tmp/myrmex_*.deb \
    && rm -rf /tmp/*.deb /var/lib/apt/lists/*
ENTRYPOINT ["myrmex"]
CMD ["--help"]
