using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Models.Kernel;

/// <summary>GBLUP and RKHS regression. The training set's likelihood makes every choice, so the validation set only scores.</summary>
internal sealed class KernelDefinition : Model
{
    private const string ChosenPenalty = "kernel_penalty";
    private const string ChosenBandwidth = "bandwidth";

    /// <summary>A stored model, like an ONNX file, is limited to 2 GB.</summary>
    private const double MostStoredCalls = 5e8;

    // In operations that would take as long: reducing a matrix, for each cube of its size; and one exponential.
    private const double PerCube = 8;
    private const double PerExponential = 300;

    // Up to so many training individuals, all are landmarks. Beyond, fewer are drawn, since each costs more.
    private const int MostExact = 4096;
    private const int DrawnLandmarks = 2048;

    private const double LeastBandwidth = 0.25;
    private const double MostBandwidth = 8;
    private const int TypicalBandwidths = 4;

    private static readonly Parameter Kind =
        new("kernel", Domain.Choice(Enum.GetNames<Kernels>().Select(name => name.ToLowerInvariant())), "auto", Scope.Models, "Kernel")
        {
            Meaning = "GBLUP's linear kernel, a Gaussian one, or whichever is the more likely.",
        };

    private enum Kernels
    {
        Auto,
        Linear,
        Gaussian,
    }

    public override string Name => "kernel";

    public override IReadOnlyList<Parameter> Parameters => [Kind];

    public override Abilities Abilities => Abilities.Export;

    public override Cost CostOf(Setting setting)
    {
        var (n, loci, landmarks) = ((double)setting.TrainingIndividuals, (double)setting.Loci, LandmarksOf(setting));
        var size = Math.Min(n, loci);
        var linear = KernelsOf(setting) == Kernels.Gaussian ? 0 : (n * loci * (size + PerExponential)) + (PerCube * Math.Pow(size, 3));
        var prediction = landmarks * ((2 * loci) + PerExponential);
        var features = landmarks < n ? (n * (prediction + (3 * landmarks * landmarks))) + (PerCube * Math.Pow(landmarks, 3)) : 0;
        var gaussian = (loci * landmarks * landmarks) + (TypicalBandwidths * (features + (PerCube * Math.Pow(landmarks, 3))));
        return new Cost(linear + gaussian, prediction + (2 * loci)) { Effect = 1000 + (landmarks * PerExponential) };
    }

    // Landmarks are held for fitting, in the model, and for predicting. A triangle of doubles is as large as a square of floats.
    public override double Bytes(Setting setting, Means means)
    {
        var (loci, landmarks) = (setting.Loci + 32.0, LandmarksOf(setting));
        var size = KernelsOf(setting) == Kernels.Gaussian ? 0.0 : Math.Min(setting.TrainingIndividuals, setting.Loci);
        var linear = size * ((2 * size) + (setting.Loci < setting.TrainingIndividuals ? 0 : loci));
        var blocks = 2 * WideProduct.BlockRows * (loci + (8 * landmarks));
        return sizeof(float) * (linear + (landmarks * ((3 * loci) + (8 * landmarks))) + blocks);
    }

    public override Fit Fit(Fitting fitting)
    {
        var (setting, data) = (fitting.Setting, fitting.Data);
        if (LandmarksOf(setting) * setting.Loci > MostStoredCalls)
        {
            throw new ExperimentFailedException(
                $"cannot fit in memory: a Gaussian kernel would keep {LandmarksOf(setting):N0} genotypes of {setting.Loci:N0} loci, "
                    + "which is more than a model's file can hold; prune the loci, or set kernel: linear"
            );
        }

        var (training, done) = (data.ValuesOf(data.Train), 0.0);
        var effort = new Effort(fitting.Threads, () => fitting.Pulse(done / (done + 2)));
        using var regression = new KernelRegression(data.Genotypes, training, LandmarksAmong(training.Count), setting.Seed, effort);
        var best = regression.CanLearn ? Fits(regression, fitting).Select(Count).MaxBy(fit => fit.Mixed.LogLikelihood) : null;
        KernelFit Count(KernelFit fit)
        {
            done++;
            var kernel = fit.Bandwidth is null ? "linear kernel" : $"Gaussian kernel of bandwidth {fit.Bandwidth}";
            fitting.Attempt.Log($"{kernel}: penalty {fit.Mixed.Penalty:G3}, log likelihood {fit.Mixed.LogLikelihood:F1}");
            return fit;
        }

        var model = best?.Build() ?? new MarkerEffects(training.Targets.DefaultIfEmpty().Average(), new float[setting.Loci]);
        var chosen = new Dictionary<string, object> { [ChosenPenalty] = best?.Mixed.Penalty ?? MixedModel.Penalties[0] };
        _ = best?.Bandwidth is { } bandwidth && chosen.TryAdd(ChosenBandwidth, bandwidth);
        var weights = 1 + (model is GaussianModel gaussian ? gaussian.Weights.Length : setting.Loci);
        return new Fit(model, model.ApplyTo(data.Genotypes, fitting.Threads()), weights)
        {
            ValR2 = data.Validation.Length == 0 ? double.NaN : null,
            Chosen = chosen,
        };
    }

    public override IFittedModel Load(Setting setting, SavedModel saved) =>
        saved.Tensors.Tensors.Any(tensor => tensor.Name == GaussianModel.LandmarksTensor)
            ? GaussianModel.FromTensors(setting.Loci, saved.Tensors)
            : MarkerEffects.FromTensors(setting.Loci, saved.Tensors);

    private static Kernels KernelsOf(Setting setting) => Enum.Parse<Kernels>(setting.Values[Kind.Name].Text, ignoreCase: true);

    private static double LandmarksOf(Setting setting) =>
        KernelsOf(setting) == Kernels.Linear ? 0 : LandmarksAmong(setting.TrainingIndividuals);

    private static int LandmarksAmong(int individuals) => individuals <= MostExact ? individuals : DrawnLandmarks;

    private static IEnumerable<KernelFit> Fits(KernelRegression regression, Fitting fitting)
    {
        if (fitting.SettledChoice(ChosenPenalty) is { } penalty)
        {
            return fitting.SettledNumber(ChosenBandwidth) is { } bandwidth
                ? [regression.Gaussian(bandwidth, penalty)]
                : [regression.Linear(penalty)];
        }

        return KernelsOf(fitting.Setting) switch
        {
            Kernels.Linear => [regression.Linear(penalty: null)],
            Kernels.Gaussian => Climb(regression),
            _ => Climb(regression).Prepend(regression.Linear(penalty: null)),
        };
    }

    /// <summary>Doubles the bandwidth from 1 while the likelihood rises, or else halves it.</summary>
    private static IEnumerable<KernelFit> Climb(KernelRegression regression)
    {
        var (best, factor) = (regression.Gaussian(bandwidth: 1, penalty: null), 2.0);
        yield return best;
        while (best.Bandwidth * factor is >= LeastBandwidth and <= MostBandwidth and var bandwidth)
        {
            var fit = regression.Gaussian(bandwidth, penalty: null);
            yield return fit;
            if (fit.Mixed.LogLikelihood > best.Mixed.LogLikelihood)
            {
                best = fit;
            }
            else if (bandwidth == 2)
            {
                factor = 0.5;
            }
            else
            {
                break;
            }
        }
    }
}
