using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace GenoPheno.Tests.Support;

/// <summary>A certificate authority that lives for one test, and writes PEM files into its sandbox.</summary>
internal sealed class TestAuthority
{
    private readonly Sandbox _sandbox;
    private readonly string _name;

    public TestAuthority(Sandbox sandbox, string name)
    {
        (_sandbox, _name) = (sandbox, name);
        var request = new CertificateRequest($"CN={name}", ECDsa.Create(ECCurve.NamedCurves.nistP256), HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        Certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-2), DateTimeOffset.UtcNow.AddDays(2));
        Bundle = sandbox.Write($"{name}/ca.crt", Certificate.ExportCertificatePem());
    }

    public X509Certificate2 Certificate { get; }

    public string Bundle { get; }

    /// <summary>One PEM file with a certificate for the loopback address, and its key.</summary>
    public string Issue(string subject)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (request, names) = (
            new CertificateRequest($"CN={subject}", key, HashAlgorithmName.SHA256),
            new SubjectAlternativeNameBuilder()
        );
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using var issued = request.Create(
            Certificate,
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1),
            RandomNumberGenerator.GetBytes(8)
        );
        return _sandbox.Write($"{_name}/{subject}.pem", $"{issued.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}\n");
    }
}
