using GenoPheno.Genetics.Storage;

namespace GenoPheno.Tracking.Mlflow;

/// <summary>Puts files where a run's artifact_uri says: through the server's proxy, or into a folder.</summary>
internal sealed class ArtifactUploader(MlflowServer server, MlflowHttp http)
{
    private const string Proxy = "/api/2.0/mlflow-artifacts/artifacts";

    /// <summary>Set once a run's location turns out to be one that cannot be written from here.</summary>
    public string? Notice { get; private set; }

    /// <summary>
    /// The server chooses the folder, so whoever names the server could have anything overwritten that this process may write.
    /// </summary>
    public bool Withholds(string artifactUri) =>
        server.IsAnothersChoice && Uri.TryCreate(artifactUri, UriKind.Absolute, out var location) && location.IsFile;

    /// <summary>Whether files can be put there from here.</summary>
    public bool Reaches(string artifactUri) =>
        Uri.TryCreate(artifactUri, UriKind.Absolute, out var location)
        && (location.Scheme is "mlflow-artifacts" or "http" or "https" || (location.IsFile && !Withholds(artifactUri)));

    /// <param name="name">Its path among the run's artifacts. The product's own names need no escaping.</param>
    public async Task Upload(string artifactUri, string name, byte[] content, CancellationToken cancellation)
    {
        var location = Uri.TryCreate(artifactUri, UriKind.Absolute, out var parsed) ? parsed : null;
        var root = location?.Scheme switch
        {
            "mlflow-artifacts" when location.Authority.Length == 0 => server.Url + Proxy + location.AbsolutePath,
            "mlflow-artifacts" => $"{new Uri(server.Url).Scheme}://{location.Authority}{Proxy}{location.AbsolutePath}",
            "http" or "https" => artifactUri,
            _ => null,
        };
        if (root is not null)
        {
            var target = new Uri($"{root.TrimEnd('/')}/{name}");
            await http.Persist(
                attempt => http.Send(HttpMethod.Put, target, new ByteArrayContent(content), attempt),
                cancellation,
                content.Length
            );
        }
        else if (Withholds(artifactUri))
        {
            Notice ??=
                "MLflow keeps this experiment's artifacts in a folder, and a silo writes to folders only for its own server, so only metrics are tracked; "
                + "send the files yourself with `genopheno sync`, or start the server with --serve-artifacts";
        }
        else if (location is { IsFile: true })
        {
            CopyInto(Path.IsPathRooted(artifactUri) ? artifactUri : location.LocalPath, name, content);
        }
        else
        {
            Notice ??=
                $"MLflow keeps this experiment's artifacts at a {location?.Scheme ?? "relative"} location, which cannot be written from here, so only metrics are tracked; "
                + "start the server with --serve-artifacts --artifacts-destination in place of --default-artifact-root, and use a new sweep name";
        }
    }

    private static void CopyInto(string folder, string name, byte[] content)
    {
        var target = Path.Combine(folder, name);
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            AtomicFile.Write(target, stream => stream.Write(content));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new TrackingException(
                $"MLflow's artifact folder {folder} cannot be written ({error.Message}); mount it here, or start the server with --serve-artifacts"
            );
        }
    }
}
