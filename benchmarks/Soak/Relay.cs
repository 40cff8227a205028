using System.Net;
using System.Net.Sockets;

namespace GenoPheno.Benchmarks.Soak;

/// <summary>
/// Passes connections on to a port on loopback, and while it is cut, drops them wherever they are: before a request or after it.
/// </summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private volatile CancellationTokenSource _cut = new();

    public Relay(int target)
    {
        _listener.Start();
        _ = Accept(target);
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public void Cut() => _cut.Cancel();

    public void Mend() => _cut = new CancellationTokenSource();

    public void Dispose()
    {
        _listener.Dispose();
        _cut.Cancel();
    }

    private static async Task Pass(TcpClient client, int target, CancellationToken cut)
    {
        using TcpClient near = client, far = new();
        await far.ConnectAsync(IPAddress.Loopback, target, cut);
        await Task.WhenAny(near.GetStream().CopyToAsync(far.GetStream(), cut), far.GetStream().CopyToAsync(near.GetStream(), cut));
    }

    private async Task Accept(int target)
    {
        while (true)
        {
            _ = Pass(await _listener.AcceptTcpClientAsync(), target, _cut.Token);
        }
    }
}
