namespace GenoPheno.Tests.Support;

/// <summary>For tests that train at full size. Workers yield to every other process, so beside other tests they would starve.</summary>
[CollectionDefinition(DisableParallelization = true)]
public sealed class WholeMachine;
