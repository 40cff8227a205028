# For CPUs:  docker build -t genopheno .
# For GPUs:  docker build -t genopheno-cuda --build-arg TORCH_BACKEND=cuda .
ARG TORCH_BACKEND=cpu

FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
ARG TORCH_BACKEND
WORKDIR /source
COPY . .
# The GPU image has its libtorch beside the program, so none is bundled.
RUN if [ "$TORCH_BACKEND" = cuda ]; then bundled=none; else bundled=$TORCH_BACKEND; fi \
 && dotnet publish src/Client -c Release -o /app -p:TorchBackend="$bundled"

# The libraries of conda-forge's PyTorch, without Python. The version must be the one that TorchSharp is built for.
FROM docker.io/mambaorg/micromamba:2 AS libtorch
USER root
# The variable stands for the driver, which the machine that builds need not have.
RUN CONDA_OVERRIDE_CUDA=12.9 micromamba create --yes --quiet --prefix /opt/libtorch --override-channels --channel conda-forge \
      'libtorch=2.10.0=cuda129_mkl*' \
 && micromamba clean --yes --quiet --force-pkgs-dirs

FROM mcr.microsoft.com/dotnet/aspnet:10.0 AS runtime-cpu
# The figures need a font.
RUN apt-get update \
 && apt-get install -y --no-install-recommends fonts-dejavu-core \
 && rm -rf /var/lib/apt/lists/* \
 && install -d -o 1654 -g 1654 /shared

FROM runtime-cpu AS runtime-cuda
COPY --from=libtorch /opt/libtorch /opt/libtorch
# The driver and nvidia-smi come from the container runtime. Some clusters mount them at /usr/local/nvidia.
ENV GENOPHENO_LIBTORCH=/opt/libtorch/lib \
    NVIDIA_DRIVER_CAPABILITIES=compute,utility \
    PATH=$PATH:/usr/local/nvidia/bin \
    LD_LIBRARY_PATH=/usr/local/nvidia/lib64

# The program comes last, so that a new version shares libtorch's layer with the old.
FROM runtime-$TORCH_BACKEND
# Buildah 1.28 skips a stage that only an argument's default names; this names it outright.
COPY --from=runtime-cpu --chown=1654:1654 /shared /shared
COPY --from=build /app /opt/genopheno
ENV PATH=/opt/genopheno:$PATH
# The base image's "app" user, by number so that Kubernetes can tell that it is not root.
USER 1654
WORKDIR /shared
ENTRYPOINT ["genopheno"]
