namespace GenoPheno.Grains.Scheduling;

/// <summary>Tells which silos are gone, so that their leases need not be waited out.</summary>
internal sealed class SiloRoster(IClusterMembershipService membership, ILocalSiloDetails local, GrainSettings settings)
{
    private readonly HashSet<string> _left = [];

    public string LocalName => local.Name;

    public void MarkLeft(string silo) => _left.Add(silo);

    public SiloFate FateOf(string silo)
    {
        var address = SiloAddress.FromParsableString(silo);
        return _left.Contains(silo) || (settings.IsEmbedded && !address.Equals(local.SiloAddress)) ? SiloFate.Left
            : membership.CurrentSnapshot.GetSiloStatus(address) == SiloStatus.Dead ? SiloFate.Died
            : SiloFate.Alive;
    }
}
