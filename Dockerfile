# For CPUs:  docker build -t genopheno .
# For GPUs:  docker build -t genopheno-cuda --build-arg TORCH_BACKEND=cuda .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
ARG TORCH_BACKEND=cpu
WORKDIR /source
COPY . .
RUN dotnet publish src/Client -c Release -o /app -p:TorchBackend=$TORCH_BACKEND

FROM mcr.microsoft.com/dotnet/aspnet:10.0
# The figures need a font.
RUN apt-get update \
 && apt-get install -y --no-install-recommends fonts-dejavu-core \
 && rm -rf /var/lib/apt/lists/* \
 && install -d -o 1654 -g 1654 /shared
COPY --from=build /app /opt/genopheno

# TorchSharp's CUDA package brings the CUDA libraries; the driver and nvidia-smi come from the container runtime.
ENV PATH=/opt/genopheno:$PATH \
    NVIDIA_DRIVER_CAPABILITIES=compute,utility
# The base image's "app" user, by number so that Kubernetes can tell that it is not root.
USER 1654
WORKDIR /shared
ENTRYPOINT ["genopheno"]
