using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace GenoPheno.Tests.Support;

internal static class Wait
{
    /// <summary>Far beyond what anything should take: it turns a hang into a failure, and measures nothing.</summary>
    public static readonly TimeSpan Limit = TimeSpan.FromMinutes(15);

    public static CancellationToken Token => TestContext.Current.CancellationToken;

    public static Task Until(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string what = "") =>
        Until(() => Task.FromResult(condition()), what);

    public static async Task Until(Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string what = "")
    {
        for (var clock = Stopwatch.StartNew(); !await condition(); await Task.Delay(100, Token))
        {
            Assert.True(clock.Elapsed < Limit, $"Gave up waiting for {what}");
        }
    }
}
