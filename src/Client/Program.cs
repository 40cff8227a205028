using GenoPheno.Client;
using GenoPheno.Models.Own;
using GenoPheno.Silo.Workers;

GenoPheno.Silo.AddressSpace.Economise();

// A worker skips the command line's machinery, which it would pay for at every start.
return args switch
{
    [SiloOptions.WorkerVerb, var workspace] => WorkerMain.Run(workspace),
    [Offspring.KeeperVerb, { Length: 32 } household] => Offspring.Keep(household),
    _ => await CommandLine.Run(args),
};
