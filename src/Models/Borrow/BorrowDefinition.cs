using GenoPheno.Genetics;
using GenoPheno.Models.Combining;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Models.Borrow;

/// <summary>
/// The control for transfer: ridge regression of the held-out environment's few values on the other environments' models.
/// </summary>
internal sealed class BorrowDefinition(Model usualBase) : CombiningModel
{
    public override string Name => "borrow";

    public override Parameter Base { get; } =
        new("base", Domain.Name, usualBase.Name, Scope.Models, "Base model")
        {
            Meaning = "The model that is trained on each of the other environments.",
        };

    public override IReadOnlyList<Parameter> Parameters => [Base];

    public override void Check(Setting setting, Func<Parameter, Place> placeOf)
    {
        if (setting[ParameterTable.HeldOut] is null)
        {
            throw new InputException(placeOf(ParameterTable.Model), $"{Name} needs held_out, the environment that borrows from the others");
        }
    }

    // Leaving one out chooses the penalty, so the few values need not be divided between training and validation.
    protected override Weighing Weigh(Fitting fitting)
    {
        var (train, validation) = (fitting.Data.Train, fitting.Data.Validation);
        int[] individuals = [.. train, .. validation];
        var ridge = new PulledRidge(
            [.. fitting.Inputs.Select(input => input.Predict(fitting, individuals))],
            Array.ConvertAll(individuals, individual => (double)fitting.Data.Targets[0][individual])
        );
        var best = ridge.Best(fitting.Pulse);
        return best with { CrossFitted = best.CrossFitted[train.Length..] };
    }
}
