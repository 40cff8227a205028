using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using GenoPheno.Genetics;

namespace GenoPheno.Tracking;

/// <summary>Loads certificates from PEM files. <c>setting</c> is the flag or variable that named the file.</summary>
public static class Pem
{
    public static X509Certificate2Collection Authorities(string path, string setting) => Load(path, setting, () =>
        {
            var certificates = new X509Certificate2Collection();
            certificates.ImportFromPemFile(path);
            return certificates.Count > 0 ? certificates : throw new CryptographicException("It holds no certificate.");
        });

    /// <summary>The trip through PKCS #12 is for Windows, whose TLS cannot use a key that lives only in memory.</summary>
    public static X509Certificate2 Identity(string path, string keyPath, string setting) => Load(path, setting, () =>
        {
            using var certificate = X509Certificate2.CreateFromPemFile(path, keyPath);
            return X509CertificateLoader.LoadPkcs12(certificate.Export(X509ContentType.Pkcs12), password: null);
        });

    public static X509ChainPolicy TrustingOnly(X509Certificate2Collection authorities)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(authorities);
        return policy;
    }

    private static T Load<T>(string path, string setting, Func<T> load)
    {
        try
        {
            return load();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException($"{setting}: {path} cannot be used: {error.Message}");
        }
    }
}
