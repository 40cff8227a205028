using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using GenoPheno.Genetics;

namespace GenoPheno.Tracking;

/// <summary>The official client's TLS settings, loaded at once so that a wrong path is bad input and not a failure hours later.</summary>
internal sealed class ServerTrust
{
    public const string BundleVariable = "MLFLOW_TRACKING_SERVER_CERT_PATH";
    public const string ClientVariable = "MLFLOW_TRACKING_CLIENT_CERT_PATH";

    private const string InsecureVariable = "MLFLOW_TRACKING_INSECURE_TLS";

    private readonly X509Certificate2Collection? _authorities;
    private readonly SslStreamCertificateContext? _identity;
    private readonly bool _isInsecure;

    public ServerTrust(Func<string, string?> variable)
    {
        _isInsecure = variable(InsecureVariable)?.ToUpperInvariant() is "TRUE" or "1";
        if (_isInsecure && variable(BundleVariable) is not null)
        {
            throw new InputException($"{InsecureVariable} and {BundleVariable} contradict each other; set only one");
        }

        _authorities = variable(BundleVariable) is { } bundle ? Pem.Authorities(bundle, BundleVariable) : null;
        _identity = variable(ClientVariable) is { } client
            ? SslStreamCertificateContext.Create(
                Pem.Identity(client, client, ClientVariable),
                Pem.Authorities(client, ClientVariable),
                offline: true
            )
            : null;
    }

    public SslClientAuthenticationOptions Options() =>
        new()
        {
            CertificateChainPolicy = _authorities is null ? null : Pem.TrustingOnly(_authorities),
            ClientCertificateContext = _identity,
            RemoteCertificateValidationCallback = _isInsecure ? (_, certificate, _, _) => certificate is not null : null,
        };
}
