using System.Net.Http.Headers;
using System.Text;
using GenoPheno.Genetics;

namespace GenoPheno.Tracking;

/// <summary>A tracking server, and how to be let in. Only <see cref="Url"/> is ever shown or stored.</summary>
public sealed class MlflowServer
{
    public const string UrlVariable = "MLFLOW_TRACKING_URI";

    private MlflowServer(string url, AuthenticationHeaderValue? authorization, ServerTrust trust, string? workspace) =>
        (Url, Authorization, Trust, Workspace) = (url, authorization, trust, workspace);

    /// <summary>With any path prefix, and without credentials or a closing slash.</summary>
    public string Url { get; }

    internal AuthenticationHeaderValue? Authorization { get; }

    internal ServerTrust Trust { get; }

    internal string? Workspace { get; }

    /// <summary>A submitter named it, and this process has rights that they may lack.</summary>
    internal bool IsAnothersChoice { get; private init; }

    internal static MlflowServer NamedByAnother(string url)
    {
        var parsed = Parse(url, _ => null);
        return new MlflowServer(parsed.Url, parsed.Authorization, parsed.Trust, workspace: null) { IsAnothersChoice = true };
    }

    public static bool IsHttp(string url) => Uri.TryCreate(url, UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https";

    /// <param name="variable">Reads the official client's environment variables.</param>
    public static MlflowServer Parse(string url, Func<string, string?> variable)
    {
        if (!IsHttp(url))
        {
            // The text is not repeated, since a database's URL holds its password.
            throw new InputException(
                "the MLflow address must start with http:// or https://; start a server with `mlflow server`, and give its URL"
            );
        }

        string? Setting(string name) => variable(name) is { Length: > 0 } value ? value : null;
        var uri = new Uri(url);
        var login =
            uri.UserInfo.Length > 0 ? Uri.UnescapeDataString(uri.UserInfo)
            : Setting("MLFLOW_TRACKING_USERNAME") is { } user && Setting("MLFLOW_TRACKING_PASSWORD") is { } password ? $"{user}:{password}"
            : null;
        var token = Setting("MLFLOW_TRACKING_TOKEN")?.Trim();
        var authorization =
            login is not null ? new AuthenticationHeaderValue("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(login)))
            : token is null ? null
            : token.All(character => character is >= ' ' and <= '~') ? new AuthenticationHeaderValue("Bearer", token)
            : throw new InputException("MLFLOW_TRACKING_TOKEN holds a character that cannot be sent in a header");
        var address = uri.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped).TrimEnd('/');
        return new MlflowServer(address, authorization, new ServerTrust(Setting), Setting("MLFLOW_WORKSPACE"));
    }

    public override string ToString() => Url;
}
