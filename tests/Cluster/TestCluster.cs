using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace GenoPheno.Tests.Cluster;

/// <param name="Name">As `status` and an experiment's record give it.</param>
internal sealed record TestSilo(Child Process, string Name);

/// <summary>A real Redis and real silo processes on loopback, around a sandbox's workspace.</summary>
internal sealed partial class TestCluster(Sandbox sandbox)
{
    private readonly string _program = Requires.Program("redis-server");
    private Child? _redis;

    public int Port { get; } = FreePort();

    public string Url => $"redis://127.0.0.1:{Port}";

    /// <summary>
    /// Below the range that the system hands out, so that no other test's connection can take it before it is used.
    /// </summary>
    public static int FreePort() => Enumerable.Range(0, 1000).Select(_ => Random.Shared.Next(12_000, 32_000)).First(IsFree);

    public static async Task<(HttpStatusCode Status, string Body)> Get(int port, string path)
    {
        using var http = new HttpClient(new HttpClientHandler { UseProxy = false });
        using var response = await http.GetAsync(new Uri($"http://127.0.0.1:{port}{path}"), Wait.Token);
        return (response.StatusCode, await response.Content.ReadAsStringAsync(Wait.Token));
    }

    public static async Task<TestSilo> Joined(Child silo)
    {
        await Wait.Until(() => JoinedAs().IsMatch(silo.Errors) || silo.HasExited);
        Assert.False(silo.HasExited, silo.Errors);
        return new TestSilo(silo, JoinedAs().Match(silo.Errors).Groups[1].Value);
    }

    /// <summary>Starts Redis, with whatever it has stored before, and points the sandbox's commands at it.</summary>
    public async Task StartRedis(params string[] settings)
    {
        Requires.Linux();
        var redis = _redis = sandbox.StartProgram(
            _program,
            ["--port", $"{Port}", "--bind", "127.0.0.1", "--appendonly", "yes", "--logfile", "/dev/stderr", .. settings]
        );
        await Wait.Until(() => redis.Errors.Contains("Ready to accept connections", StringComparison.Ordinal) || redis.HasExited);
        Assert.False(redis.HasExited, redis.Errors);
        sandbox.Variables.TryAdd("GENOPHENO_CLUSTER", Url);
    }

    public async Task KillRedis()
    {
        Child.Send(_redis!.Id, Signal.Kill);
        await _redis.Exit();
    }

    public async Task FlushRedis() =>
        (await sandbox.StartProgram(Requires.Program("redis-cli"), ["-p", $"{Port}", "flushall"]).Exit()).Expect(0);

    public Task<TestSilo> StartSilo(int slots = 1, params string[] flags) => StartSiloWith([], slots, flags);

    public Task<TestSilo> StartSiloWith(string[] variables, int slots, params string[] flags) =>
        Joined(sandbox.StartWith(variables, ["silo", "--slots", $"{slots}", "--threads", "1", .. flags]));

    public async Task<string> SchedulerSilo() =>
        (await sandbox.Json("status"))
            .GetProperty("silos")
            .EnumerateArray()
            .Single(silo => silo.GetProperty("hosts_scheduler").GetBoolean())
            .GetProperty("name")
            .GetString()!;

    public async Task Detach(string yaml, params string[] flags) =>
        (await sandbox.StartProgram(Repository.Command, ["run", "-", "--detach", .. flags], input: yaml).Exit()).Expect(0);

    /// <summary>Watches the workspace alone, so that no client is attached.</summary>
    public Task Reported(string sweep) => Wait.Until(() => File.Exists(sandbox.Workspace.Sweep(sweep).Report));

    public async Task<List<JsonElement>> Experiments(string sweep) =>
        [.. (await sandbox.Json("status", sweep)).GetProperty("experiments").EnumerateArray()];

    private static bool IsFree(int port)
    {
        using var listener = new TcpListener(IPAddress.Loopback, port);
        try
        {
            listener.Start();
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    [GeneratedRegex(@"silo (\S+) has joined")]
    private static partial Regex JoinedAs();
}
