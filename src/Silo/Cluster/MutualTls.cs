using System.Security.Cryptography.X509Certificates;
using GenoPheno.Genetics;
using GenoPheno.Tracking;
using Orleans.Connections.Security;

namespace GenoPheno.Silo.Cluster;

/// <summary>
/// Whoever reaches a gateway can call any grain, so both ends of every connection must show a certificate from the user's own CA.
/// Names are not checked: silos go by addresses that change with every pod, and the CA is what makes a member.
/// </summary>
public sealed class MutualTls
{
    private readonly X509Certificate2Collection _authorities;
    private readonly X509Certificate2 _identity;

    public MutualTls(string authority, string certificate, string key)
    {
        (_authorities, _identity) = (Pem.Authorities(authority, "--tls-ca"), Pem.Identity(certificate, key, "--tls-cert"));
        if (!IsMember(_identity))
        {
            throw new InputException($"--tls-cert: {certificate} has expired, or was not issued by the CA in {authority}");
        }

        var usages = _identity.Extensions.OfType<X509EnhancedKeyUsageExtension>().SingleOrDefault()?.EnhancedKeyUsages;
        CanServe = usages is null || (usages["1.3.6.1.5.5.7.3.1"] is not null && usages["1.3.6.1.5.5.7.3.2"] is not null);
    }

    /// <summary>A silo both accepts and opens connections, so its certificate must allow both.</summary>
    internal bool CanServe { get; }

    internal DateTime Expires => _identity.NotAfter;

    internal void Configure(TlsOptions options)
    {
        options.LocalCertificate = _identity;
        options.RemoteCertificateMode = options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateValidation = (peer, _, _) => IsMember(peer);
        options.OnAuthenticateAsClient = (_, handshake) => handshake.TargetHost = "genopheno";
    }

    private bool IsMember(X509Certificate2 certificate)
    {
        using var chain = new X509Chain { ChainPolicy = Pem.TrustingOnly(_authorities) };
        return chain.Build(certificate);
    }
}
