using GenoPheno.Client;
using GenoPheno.Silo.Workers;

GenoPheno.Silo.AddressSpace.Economise();

// A worker skips the command line's machinery, which it would pay for at every start.
return args is [SiloOptions.WorkerVerb, var workspace] ? WorkerMain.Run(workspace) : await CommandLine.Run(args);
