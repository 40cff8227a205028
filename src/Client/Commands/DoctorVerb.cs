using System.CommandLine;
using GenoPheno.Client.Doctor;
using GenoPheno.Genetics;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Client.Commands;

internal sealed class DoctorVerb : IVerb
{
    public Command Describe() =>
        new Command("doctor", "Checks this machine and, with their flags, the cluster and MLflow") { Flags.Json }.With(SiloOptions.All);

    public async Task<ExitCode> Run(Invocation invocation)
    {
        var (findings, asJson) = (new List<Finding>(), invocation.Get(Flags.Json));
        void Report(Finding finding)
        {
            findings.Add(finding);
            if (!asJson)
            {
                invocation.Terminal.Result($"{finding.Status.Word(),-9}{finding.Check,-18}{Wording.Printable(finding.Detail)}");
            }
        }

        await new MachineChecks(invocation, Report).Run();
        await new ServiceChecks(invocation, Report).Run();
        var faults = findings.Count(finding => finding.Status == Verdict.Fault);
        if (asJson)
        {
            invocation.Terminal.Json(new { Ok = faults == 0, Checks = findings });
        }
        else
        {
            invocation.Terminal.Result(faults == 0 ? "\nNo fault was found." : $"\n{Wording.Count(faults, "fault")} to mend.");
        }

        return faults == 0 ? ExitCode.Done : ExitCode.Failed;
    }
}
