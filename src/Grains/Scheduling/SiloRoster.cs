namespace GenoPheno.Grains.Scheduling;

/// <summary>Tells which silos are gone, so that their leases need not be waited out.</summary>
internal sealed class SiloRoster(IClusterMembershipService membership, ILocalSiloDetails local, GrainSettings settings)
{
    /// <summary>Long after its leases have been taken back.</summary>
    private static readonly TimeSpan RememberedFor = TimeSpan.FromMinutes(10);

    private readonly Dictionary<string, DateTime> _left = [];

    public string LocalName => local.Name;

    public void MarkLeft(string silo)
    {
        _left.Where(entry => DateTime.UtcNow - entry.Value > RememberedFor).ToList().ForEach(entry => _left.Remove(entry.Key));
        _left[silo] = DateTime.UtcNow;
    }

    public SiloFate FateOf(string silo)
    {
        var address = SiloAddress.FromParsableString(silo);
        return _left.ContainsKey(silo) || (settings.IsEmbedded && !address.Equals(local.SiloAddress)) ? SiloFate.Left
            : membership.CurrentSnapshot.GetSiloStatus(address) == SiloStatus.Dead ? SiloFate.Died
            : SiloFate.Alive;
    }
}
